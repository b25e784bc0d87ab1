"""The released name of `python -m recognizer.recipes.seed`."""

from recognizer.recipes.seed import main

if __name__ == "__main__":
    main()
