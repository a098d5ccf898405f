"""When machines work, and how long changeovers take. The kernels and the two judges, the
checker and the proof, have their own.
"""
