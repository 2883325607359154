//! The machine's memory: objects in one array of words, with a copying collector.
//!
//! Allocating is a push, and freeing costs nothing. An address says which object is meant and
//! nothing else. `succ(zero)` is two objects. That of `succ` takes three words: a header that says
//! "stable, with one field", the symbol, and the address of the object for `zero`.

use super::code::Label;

/// The address of an object. A collection changes it, unless it is among the roots.
pub(super) type Ref = u32;

/// A few addresses.
pub(super) type Refs = smallvec::SmallVec<[Ref; 4]>;

/// The empty environment, which also stands for "nothing".
pub(super) const EMPTY: Ref = 0;

/// An object is a header (its tag and its number of fields), a plain word, and then its fields, which are [`Ref`]s.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tag {
    /// Code to be run: the label; the environment.
    Suspended,
    /// A node that a rule may yet rewrite: the symbol; the arguments.
    Pending,
    /// What has been reduced to something else: its address; no fields.
    Moved,
    /// A node whose head will never change.
    Stable,
    /// A stable node that is part of the normal form.
    Final,
    /// One that the normal form has more than once.
    Shared,
    /// A free variable of the term being normalised: its level.
    Free,
    /// The variable of one [`Binder`](Tag::Binder), and of no other: its level in the result.
    Bound,
    /// An argument that binds: its body's label; the environment, and what [opening](Heap::open) it gave.
    Closure,
    /// An argument that binds, opened: no word; its variables, outermost first, and then its body.
    Binder,
    /// An environment with one more value: its length; the value, the rest, and a shortcut into the rest.
    Cell,
    /// An environment in one piece: its length; the values, outermost first.
    Frame,
    /// What the collector has copied: its new address.
    Copied,
}

impl Tag {
    /// Whether a step may yet change its head.
    #[inline]
    pub fn is_unreduced(self) -> bool {
        matches!(self, Tag::Suspended | Tag::Pending)
    }

    /// Whether it is a node that no step will change at its head.
    #[inline]
    pub fn is_stable(self) -> bool {
        matches!(self, Tag::Stable | Tag::Final | Tag::Shared)
    }
}

/// The tag in a header.
#[inline(always)]
fn tag(header: u32) -> Tag {
    use Tag::*;
    match header & 15 {
        0 => Suspended,
        1 => Pending,
        2 => Moved,
        3 => Stable,
        4 => Final,
        5 => Shared,
        6 => Free,
        7 => Bound,
        8 => Closure,
        9 => Binder,
        10 => Cell,
        11 => Frame,
        _ => Copied,
    }
}

#[inline]
pub(super) fn header(tag: Tag, fields: usize) -> u32 {
    tag as u32 | (fields as u32) << 4
}

/// What `object` stands for, with its tag, its number of fields and its plain word.
#[inline(always)]
pub(super) fn unpack(words: &[u32], mut object: Ref) -> (Ref, Tag, usize, u32) {
    loop {
        let word = words[object as usize + 1];
        let header = words[object as usize];
        if tag(header) != Tag::Moved {
            return (object, tag(header), header as usize >> 4, word);
        }
        object = word;
    }
}

/// The heap ends with this many words that no object has, so that reading past one is harmless.
const SPARE: usize = 2;

pub(super) struct Heap {
    words: Vec<u32>,
    /// How many words are in use, and how many of the first are never collected.
    top: usize,
    kept: usize,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap { words: vec![header(Tag::Frame, 0), 0, 0, 0], top: 2, kept: 2 }
    }
}

impl Heap {
    /// A heap that has all the objects of `constants` for good, at the same addresses.
    pub fn after(constants: &Heap) -> Heap {
        let mut words = Vec::with_capacity(constants.top + (1 << 12));
        words.extend_from_slice(&constants.words[..constants.top + SPARE]);
        Heap { words, top: constants.top, kept: constants.top }
    }

    /// The words in use.
    #[inline]
    pub fn len(&self) -> usize {
        self.top
    }

    /// All its words, and how many are in use.
    #[inline]
    pub fn raw(&mut self) -> (&mut [u32], &mut usize) {
        (&mut self.words, &mut self.top)
    }

    /// Adds at least this many words.
    #[cold]
    pub fn grow(&mut self, words: usize) {
        let more = (self.words.len() / 2).clamp(1 << 10, 1 << 16);
        let length = self.words.len() + words + more;
        // Room that is not written to costs nothing, and each move leaves a used block behind.
        if length > self.words.capacity() && length < 1 << 23 {
            self.words.reserve(8 * length);
        }
        self.words.resize(length, 0);
    }

    #[inline]
    fn allocate(&mut self, size: usize) -> (Ref, &mut [u32]) {
        let start = self.top;
        self.top += size;
        if self.top + SPARE > self.words.len() {
            self.grow(size);
        }
        (start as Ref, &mut self.words[start..start + size])
    }

    #[inline]
    pub fn tag(&self, object: Ref) -> Tag {
        tag(self.words[object as usize])
    }

    /// The plain word.
    #[inline]
    pub fn word(&self, object: Ref) -> u32 {
        self.words[object as usize + 1]
    }

    #[inline]
    pub fn field(&self, object: Ref, number: usize) -> Ref {
        self.words[object as usize + 2 + number]
    }

    #[inline]
    pub fn fields(&self, object: Ref) -> &[Ref] {
        &self.words[self.span(object)]
    }

    #[inline]
    fn span(&self, object: Ref) -> std::ops::Range<usize> {
        let first = object as usize + 2;
        first..first + (self.words[object as usize] >> 4) as usize
    }

    pub fn set_word(&mut self, object: Ref, word: u32) {
        self.words[object as usize + 1] = word;
    }

    #[inline]
    pub fn retag(&mut self, object: Ref, tag: Tag) {
        self.words[object as usize] = header(tag, self.fields(object).len());
    }

    /// The symbol of `object`, if it is a node.
    #[inline]
    pub fn symbol(&self, object: Ref) -> Option<u32> {
        match self.tag(object) {
            Tag::Pending | Tag::Stable | Tag::Final | Tag::Shared => Some(self.word(object)),
            _ => None,
        }
    }

    #[inline]
    pub fn add(&mut self, tag: Tag, word: u32, fields: impl ExactSizeIterator<Item = Ref>) -> Ref {
        let (object, words) = self.allocate(2 + fields.len());
        words[0] = header(tag, fields.len());
        words[1] = word;
        for (slot, field) in words[2..].iter_mut().zip(fields) {
            *slot = field;
        }
        object
    }

    #[inline]
    fn put<const N: usize>(&mut self, words: [u32; N]) -> Ref {
        let (object, room) = self.allocate(N);
        room.copy_from_slice(&words);
        object
    }

    #[inline]
    pub fn suspend(&mut self, code: Label, environment: Ref) -> Ref {
        self.put([header(Tag::Suspended, 1), code, environment])
    }

    #[inline]
    pub fn close(&mut self, body: Label, environment: Ref) -> Ref {
        self.put([header(Tag::Closure, 2), body, environment, EMPTY])
    }

    pub fn free_variable(&mut self, level: usize) -> Ref {
        self.put([header(Tag::Free, 0), level as u32])
    }

    pub fn new_variable(&mut self) -> Ref {
        self.put([header(Tag::Bound, 0), 0])
    }

    /// The binder of `variables`, outermost first, which no other binder may have.
    pub fn binder(&mut self, variables: &[Ref], body: Ref) -> Ref {
        let field = |position| variables.get(position).copied().unwrap_or(body);
        self.add(Tag::Binder, 0, (0..variables.len() + 1).map(field))
    }

    /// The variables that `object` binds: none, unless it is a binder.
    pub fn variables(&self, object: Ref) -> &[Ref] {
        match (self.tag(object), self.fields(object)) {
            (Tag::Binder, [variables @ .., _]) => variables,
            _ => &[],
        }
    }

    pub fn body(&self, binder: Ref) -> Ref {
        self.field(binder, self.variables(binder).len())
    }

    #[inline]
    pub fn frame(&mut self, values: impl ExactSizeIterator<Item = Ref>) -> Ref {
        self.add(Tag::Frame, values.len() as u32, values)
    }

    /// Makes `object` stand for `result` from now on.
    #[inline]
    pub fn redirect(&mut self, object: Ref, result: Ref) {
        self.words[object as usize..][..2].copy_from_slice(&[header(Tag::Moved, 0), result]);
    }

    /// What `object` stands for. Asking again takes one hop.
    #[inline]
    pub fn resolve(&mut self, object: Ref) -> Ref {
        if self.tag(object) != Tag::Moved {
            return object;
        }
        let mut result = self.word(object);
        while self.tag(result) == Tag::Moved {
            result = self.word(result);
        }
        self.set_word(object, result);
        result
    }

    #[inline]
    fn shortcut(&self, environment: Ref) -> Ref {
        if self.tag(environment) == Tag::Cell { self.field(environment, 2) } else { environment }
    }

    /// `environment` with a new innermost value. Shortcuts are placed as in a context, so look-ups are logarithmic.
    #[inline]
    pub fn extend(&mut self, environment: Ref, value: Ref) -> Ref {
        let once = self.shortcut(environment);
        let twice = self.shortcut(once);
        let length = self.word(environment);
        let even = length - self.word(once) == self.word(once) - self.word(twice);
        self.put([
            header(Tag::Cell, 3),
            length + 1,
            value,
            environment,
            if even { twice } else { environment },
        ])
    }

    #[inline]
    pub fn look_up(&self, mut environment: Ref, index: u32) -> Ref {
        let wanted = self.word(environment) - index;
        while self.tag(environment) == Tag::Cell {
            if self.word(environment) == wanted {
                return self.field(environment, 0);
            }
            let shortcut = self.field(environment, 2);
            environment =
                if self.word(shortcut) >= wanted { shortcut } else { self.field(environment, 1) };
        }
        self.field(environment, wanted as usize - 1)
    }

    /// The binder of `closure`, which binds `count` variables. The closure keeps it, so that work on
    /// the body is shared like any other.
    pub fn open(&mut self, closure: Ref, count: u32) -> Ref {
        if self.field(closure, 1) == EMPTY {
            let variables: Refs = (0..count).map(|_| self.new_variable()).collect();
            let mut environment = self.field(closure, 0);
            for &variable in &variables {
                environment = self.extend(environment, variable);
            }
            let body = self.suspend(self.word(closure), environment);
            self.words[closure as usize + 3] = self.binder(&variables, body);
        }
        self.field(closure, 1)
    }

    /// If `argument` is an opened closure, makes it its binder for good. Its code may mention what has
    /// since been rewritten away in the binder, and running that again would undo those steps.
    pub fn commit(&mut self, argument: Ref) {
        if self.tag(argument) == Tag::Closure && self.field(argument, 1) != EMPTY {
            self.redirect(argument, self.field(argument, 1));
        }
    }

    /// The arguments of a node, or the body of a binder. A variable has none.
    pub fn parts(&self, object: Ref) -> Refs {
        self.fields(object)[self.variables(object).len()..].into()
    }

    /// The symbol of each node. The heap must just have been collected, as a moved object leaves a gap.
    pub fn symbols(&self) -> impl Iterator<Item = u32> {
        let next = |&object: &Ref| {
            let end = self.span(object).end;
            if end < self.len() { Some(end as Ref) } else { None }
        };
        std::iter::successors(Some(EMPTY), next).filter_map(|object| self.symbol(object))
    }

    /// Frees all that `roots` do not reach, and updates them.
    pub fn collect(&mut self, roots: &mut [Ref]) {
        let mut copies = Vec::with_capacity(self.words.capacity());
        for root in roots {
            *root = self.copy(*root, &mut copies);
        }
        // The copies from here on still have the old addresses in their fields.
        let mut scanned = 0;
        while let Some(&header) = copies.get(scanned) {
            let fields = scanned + 2..scanned + 2 + (header >> 4) as usize;
            scanned = fields.end;
            for field in fields {
                copies[field] = self.copy(copies[field], &mut copies);
            }
        }
        self.top = self.kept;
        let (_, room) = self.allocate(copies.len());
        room.copy_from_slice(&copies);
    }

    /// The new address of `object`, which is added to the `copies` unless it is among them.
    #[inline(always)]
    fn copy(&mut self, object: Ref, copies: &mut Vec<u32>) -> Ref {
        let (found, tag, fields, word) = unpack(&self.words, object);
        if (found as usize) < self.kept {
            return found;
        }
        let address = if tag == Tag::Copied { word } else { (self.kept + copies.len()) as Ref };
        if tag != Tag::Copied {
            for &word in &self.words[found as usize..][..2 + fields] {
                copies.push(word);
            }
        }
        // Each moved object on the way to `found` gets the new address too, so no chain is followed twice.
        let mut passed = object as usize;
        loop {
            let onward = self.words[passed + 1];
            self.words[passed..passed + 2].copy_from_slice(&[header(Tag::Copied, 0), address]);
            if passed == found as usize {
                return address;
            }
            passed = onward as usize;
        }
    }
}
