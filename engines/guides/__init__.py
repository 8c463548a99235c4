"""A proof of `hd` as a resolver: each kind of certificate says which moves to make."""
