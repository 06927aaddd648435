"""The random part of the language, put in the terms of `voorschrift.probability`."""
