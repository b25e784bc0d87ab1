"""A tiny language model and its dictionary."""

ARPA = """
\\data\\
ngram 1=5
ngram 2=2

\\1-grams:
-99 <s> -0.1
-0.6 </s>
-0.6 good -0.3
-0.6 morning
-0.6 evening

\\2-grams:
-0.1 <s> good
-0.2 good morning

\\end\\
"""
DICTIONARY = ";;; a comment\nGOOD G UH1 D\nGOOD(2) G IH0 D\nMORNING M AO1 R N IH0 NG\nEVENING IY1 V N IH0 NG\n"
