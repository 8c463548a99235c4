"""One module for each thing a user asks: it picks engines and returns an answer with evidence."""
