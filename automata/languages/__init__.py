"""Accepted words as DFAs, trees and products, and membership in them."""
