"""The released name of `python -m recognizer.recipes.prose`."""

from recognizer.recipes.prose import main

if __name__ == "__main__":
    main()
