(lang dune 2.9)
(using coq 0.3)
(name tachis)
