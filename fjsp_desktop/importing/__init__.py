"""The preview in which a planner checks how a file is read, and answers its questions.

`dialog` reads the files off the window's thread, again after each answer. `findings` shows the outcome, the
questions and the guesses, each answered in a `guess_box`; `previews` shows the tables and the shop.
"""
