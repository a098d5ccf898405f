"""`distsched.simulate`: a plan played out many times, with uncertain working times and breakdowns.

`model` turns the plan into tables for each factory, `kernel` plays one factory's runs, and
`runtime` has an engine's workers do that. The batches of runs add up to a `result`.
"""
