"""From a result to words: the verdict, the advice, and how sure they are."""
