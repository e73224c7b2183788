"""Maps to `Network`. `build` has the stages in order.

`defaults`, `tags`, `travel` and `steps` need only NumPy, so the readers of traffic models share them.
"""
