"""The language server. Its own process only talks to the editor, and decides what runs next.

All analysis is done by `jobs`, each in a new process that a newer edit can end at any point, so
that none leaves anything behind. One more process, in `coq`, keeps Coq loaded for them.
"""
