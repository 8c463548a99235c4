"""Resolvers and controllers: strategies that users store and play."""
