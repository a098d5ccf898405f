"""The default search: a colony and a tabu search in each factory, and job trades between them."""
