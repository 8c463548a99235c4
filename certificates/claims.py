"""The verdicts that certificates prove."""

HD, NOT_HD = "hd", "not-hd"
WRONG_LANGUAGE, NOT_HD_FOR_LANGUAGE = "wrong-language", "not-hd-for-language"
WIN, LOSE = "win", "lose"
OPTIMAL, FOUND, NONE = "optimal", "found", "none"
BOUNDS = "bounds"  # of a size, when they do not meet
