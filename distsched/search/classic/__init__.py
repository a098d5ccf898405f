"""`hybrid` on the paper's problem: a colony in each factory, and job trades between them."""
