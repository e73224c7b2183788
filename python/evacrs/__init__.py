"""Exact evacuation times, routes and bottlenecks, with a proof."""
