//! Small random rewrite systems over few operators, so that their rules overlap and loop often.

use soas_laws::Trial;

/// For each argument, the sort that it binds, if any, and its own; and the sort of the result.
type Arity = (Vec<(Option<usize>, usize)>, usize);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    FirstOrder,
    /// One sort, with binders.
    Untyped,
    /// Two sorts, with operators that bind and give them in any way.
    Sorted,
    /// The sorts `α` and `α ↣ α`, in rules that hold for every α.
    Polymorphic,
}

const POLYMORPHIC: &str = "type\n  N : 0-ary\n  _↣_ : 2-ary | r30\nterm
  lam : α.β -> α ↣ β\n  app : α ↣ β  α -> β\n  any : α\n  f : α -> α\n  cast : α -> β\n  let : α  α.β -> β\n";

enum Tree {
    /// By its level.
    Variable(usize),
    Metavariable(usize, Vec<Tree>),
    Operator(usize, Vec<Tree>),
}

pub struct System {
    kind: Kind,
    operators: Vec<(String, Arity)>,
    /// Each with its sort.
    left_sides: Vec<(Tree, usize)>,
    pub file: String,
}

impl System {
    pub fn new(trial: &mut Trial, kind: Kind) -> System {
        let mut system = System {
            kind,
            operators: operators(trial, kind),
            left_sides: vec![],
            file: String::new(),
        };
        let mut file = system.declarations() + "theory\n";
        for number in 0..1 + trial.pick(4) {
            trial.begin("rule");
            let (head, mut holes) = (trial.pick(system.operators.len()), vec![]);
            let (sort, depths) = (system.operators[head].1.1, [trial.pick(3), trial.pick(4)]);
            let left = system.node(head, &[], |sort, scope| {
                system.pattern(trial, sort, scope, depths[0], &mut holes)
            });
            let right = system.right(trial, sort, &[], depths[1], &holes);
            let declared = holes.iter().enumerate().map(|(m, (parameters, sort))| {
                let parameters = Vec::from_iter(parameters.iter().map(|&sort| system.sort(sort)));
                let dot = if parameters.is_empty() {
                    String::new()
                } else {
                    format!("({}).", parameters.join(", "))
                };
                format!("m{m} : {dot}{}  ", system.sort(*sort))
            });
            let (declared, sides) =
                (String::from_iter(declared), [&left, &right].map(|side| system.text(side, 0)));
            file += &format!("  (r{number}) {declared}|> {} = {}\n", sides[0], sides[1]);
            system.left_sides.push((left, sort));
            trial.end();
        }
        if matches!(kind, Kind::Untyped | Kind::Polymorphic) {
            let [any, arrow] = if kind == Kind::Untyped { ["*"; 2] } else { ["β", "α ↣ β"] };
            let bound = system.sort(0);
            let beta =
                format!("  (beta) m : {bound}.{any}  n : {bound} |> app(lam(x. m[x]), n) = m[n]\n");
            let eta = format!("  (eta) m : {arrow} |> lam(x. app(m, x)) = m\n");
            file.extend([beta, eta].into_iter().filter(|_| trial.odds(1, 1)));
        }
        System { file, ..system }
    }

    /// Usually an instance of a left side, with more of them inside.
    pub fn term(&self, trial: &mut Trial) -> String {
        let (left, _) = &self.left_sides[trial.pick(self.left_sides.len())];
        let context = format!("x0 : {}  |- ", self.sort(0));
        let depth = 1 + trial.pick(3);
        context + &self.text(&self.instance(trial, left, &[0], 1, depth), 1)
    }

    fn sort(&self, sort: usize) -> &'static str {
        match self.kind {
            Kind::Sorted => ["A", "B"][sort],
            Kind::Polymorphic => ["α", "(α ↣ α)"][sort],
            _ => "*",
        }
    }

    fn declarations(&self) -> String {
        let operator = |(name, (places, sort)): &(String, Arity)| {
            let place = |&(bound, own): &(Option<usize>, usize)| {
                bound.map_or(String::new(), |bound| format!("{}.", self.sort(bound)))
                    + self.sort(own)
                    + "  "
            };
            let arrow = if places.is_empty() { "" } else { "-> " };
            format!(
                "  {name} : {}{arrow}{}\n",
                String::from_iter(places.iter().map(place)),
                self.sort(*sort)
            )
        };
        let operators = String::from_iter(self.operators.iter().map(operator));
        match self.kind {
            Kind::Polymorphic => POLYMORPHIC.into(),
            Kind::Sorted => format!("type\n  A : 0-ary\n  B : 0-ary\nterm\n{operators}"),
            _ => format!("term\n{operators}"),
        }
    }

    /// The operator `head`, with an `argument` made for each sort and scope.
    fn node(
        &self,
        head: usize,
        scope: &[usize],
        mut argument: impl FnMut(usize, &[usize]) -> Tree,
    ) -> Tree {
        let places = self.operators[head].1.0.iter();
        Tree::Operator(
            head,
            places
                .map(|&(bound, sort)| argument(sort, &[scope, bound.as_slice()].concat()))
                .collect(),
        )
    }

    /// A variable or an operator of `sort`. At `depth` 0 it has no arguments.
    fn any(
        &self,
        trial: &mut Trial,
        (sort, scope, depth): (usize, &[usize], usize),
        mut argument: impl FnMut(&mut Trial, usize, &[usize]) -> Tree,
    ) -> Tree {
        let variables = Vec::from_iter((0..scope.len()).filter(|&level| scope[level] == sort));
        if !variables.is_empty() && (depth == 0 || trial.odds(1, 2)) {
            return Tree::Variable(variables[trial.pick(variables.len())]);
        }
        let fits = |&head: &usize| matches!(&self.operators[head].1, (places, own) if *own == sort && (depth > 0 || places.is_empty()));
        let heads = Vec::from_iter((0..self.operators.len()).filter(fits));
        self.node(heads[trial.pick(heads.len())], scope, |sort, scope| argument(trial, sort, scope))
    }

    fn pattern(
        &self,
        trial: &mut Trial,
        sort: usize,
        scope: &[usize],
        depth: usize,
        holes: &mut Vec<(Vec<usize>, usize)>,
    ) -> Tree {
        if trial.odds(if depth == 0 { 1 } else { 5 }, 3) {
            return self.any(trial, (sort, scope, depth), |trial, sort, scope| {
                self.pattern(trial, sort, scope, depth - 1, holes)
            });
        }
        let levels = Vec::from_iter((0..scope.len()).filter(|_| trial.odds(3, 1)));
        let hole = (Vec::from_iter(levels.iter().map(|&level| scope[level])), sort);
        let earlier = holes.iter().position(|known| *known == hole).filter(|_| trial.odds(1, 4));
        holes.extend(earlier.is_none().then_some(hole));
        Tree::Metavariable(
            earlier.unwrap_or(holes.len() - 1),
            levels.into_iter().map(Tree::Variable).collect(),
        )
    }

    fn right(
        &self,
        trial: &mut Trial,
        sort: usize,
        scope: &[usize],
        depth: usize,
        holes: &[(Vec<usize>, usize)],
    ) -> Tree {
        let below = |trial: &mut Trial, sort, scope: &[usize]| {
            self.right(trial, sort, scope, depth - 1, holes)
        };
        let m = trial.pick(holes.len());
        match holes
            .get(m)
            .filter(|(parameters, own)| *own == sort && (depth > 0 || parameters.is_empty()))
        {
            Some((parameters, _)) if trial.odds(if depth == 0 { 4 } else { 1 }, 1) => {
                Tree::Metavariable(
                    m,
                    parameters.iter().map(|&sort| below(trial, sort, scope)).collect(),
                )
            }
            _ => self.any(trial, (sort, scope, depth), below),
        }
    }

    /// `pattern` with terms in its holes. Its own variables start at the level `outer`.
    fn instance(
        &self,
        trial: &mut Trial,
        pattern: &Tree,
        scope: &[usize],
        outer: usize,
        depth: usize,
    ) -> Tree {
        let Tree::Operator(head, parts) = pattern else {
            unreachable!("holes and variables are made below")
        };
        let mut parts = parts.iter();
        self.node(*head, scope, |sort, scope| match parts.next() {
            Some(Tree::Variable(level)) => Tree::Variable(outer + level),
            Some(part @ Tree::Operator(..)) if trial.odds(7, 1) => {
                self.instance(trial, part, scope, outer, depth)
            }
            _ => self.filling(trial, sort, scope, depth - 1),
        })
    }

    fn filling(&self, trial: &mut Trial, sort: usize, scope: &[usize], depth: usize) -> Tree {
        match &self.left_sides[trial.pick(self.left_sides.len())] {
            (left, own) if *own == sort && depth > 0 && trial.odds(1, 1) => {
                self.instance(trial, left, scope, scope.len(), depth)
            }
            _ => self.any(trial, (sort, scope, depth), |trial, sort, scope| {
                self.filling(trial, sort, scope, depth - 1)
            }),
        }
    }

    fn text(&self, tree: &Tree, scope: usize) -> String {
        let (name, brackets, arguments): (_, _, Vec<_>) = match tree {
            Tree::Variable(level) => return format!("x{level}"),
            Tree::Metavariable(m, parts) => (
                format!("m{m}"),
                ['[', ']'],
                parts.iter().map(|part| self.text(part, scope)).collect(),
            ),
            Tree::Operator(head, parts) => {
                let (name, (places, _)) = &self.operators[*head];
                let argument = |(part, (bound, _)): (&Tree, &(Option<usize>, usize))| match bound {
                    Some(_) => format!("x{scope}. {}", self.text(part, scope + 1)),
                    None => self.text(part, scope),
                };
                (name.clone(), ['(', ')'], parts.iter().zip(places).map(argument).collect())
            }
        };
        if arguments.is_empty() {
            name
        } else {
            format!("{name}{}{}{}", brackets[0], arguments.join(", "), brackets[1])
        }
    }
}

/// A polymorphic operator is there once for each instance that is used. Each sort has a constant.
fn operators(trial: &mut Trial, kind: Kind) -> Vec<(String, Arity)> {
    let named = |name: &str, places: &[(Option<usize>, usize)], sort| {
        (name.to_owned(), (places.to_vec(), sort))
    };
    let (plain, body) = ((None, 0), (Some(0), 0));
    let mut all = vec![named("a", &[], 0), named("b", &[], usize::from(kind == Kind::Sorted))];
    match kind {
        Kind::FirstOrder => all.extend([
            named("f", &[plain], 0),
            named("g", &[plain], 0),
            named("p", &[plain; 2], 0),
        ]),
        Kind::Untyped => all.extend([
            named("f", &[plain], 0),
            named("lam", &[body], 0),
            named("app", &[plain; 2], 0),
        ]),
        Kind::Sorted => {
            for name in ["f", "g", "h", "k"] {
                let place =
                    |trial: &mut Trial| (trial.odds(1, 1).then(|| trial.pick(2)), trial.pick(2));
                let places = Vec::from_iter((0..1 + trial.pick(2)).map(|_| place(trial)));
                all.push(named(name, &places, trial.pick(2)));
            }
        }
        Kind::Polymorphic => {
            all = vec![
                named("lam", &[body], 1),
                named("app", &[(None, 1), plain], 0),
                named("let", &[plain, body], 0),
            ];
            for sort in 0..2 {
                all.extend([
                    named("any", &[], sort),
                    named("f", &[(None, sort)], sort),
                    named("cast", &[(None, 1 - sort)], sort),
                ]);
            }
        }
    }
    all
}
