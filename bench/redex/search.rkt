#lang typed/racket/base

;; Times one generator of Redex's benchmark on one of its bugs.
;;
;;     racket search.rkt MODULE GENERATOR SECONDS
;;
;; It searches again and again for SECONDS, or until it has found the bug `enough` times. Then it prints
;; how often it found it, and the seconds that took. Loading and the first case are not counted.

(require/typed racket/base
  [(dynamic-require load-generator) (-> Module-Path Symbol (-> (-> Any)))]
  [(dynamic-require load-check) (-> Module-Path Symbol (-> Any Any))])

(define enough : Integer 50)

(: part (-> String Symbol Module-Path))
(define (part module name)
  (cast `(submod (lib ,module) generators ,name) Module-Path))

(: measure (-> String Symbol Real Void))
(define (measure module generator seconds)
  (define start-over (load-generator (part module generator) 'get-generator))
  (define passes? (load-check (part module 'check-mod) 'check))
  (passes? ((start-over)))
  (random-seed 1)
  (collect-garbage)
  (define start (current-inexact-milliseconds))
  (let search ([next : (-> Any) (start-over)] [found : Integer 0])
    (define elapsed (/ (- (current-inexact-milliseconds) start) 1000.0))
    (cond
      [(or (= found enough) (> elapsed seconds)) (printf "~a ~a\n" found elapsed)]
      [(passes? (next)) (search next found)]
      [else (search (start-over) (add1 found))])))

(let ([arguments (current-command-line-arguments)])
  (measure (vector-ref arguments 0)
           (string->symbol (vector-ref arguments 1))
           (cast (string->number (vector-ref arguments 2)) Real)))
