"""Sentences that the command line and the window both show."""

from typing import TYPE_CHECKING

from recognizer import StarlingError

if TYPE_CHECKING:
    from recognizer import Enrollment
    from recognizer.profiles import Profile


def enrollment_summary(result: "Enrollment") -> str:
    verdict = "The new model is in use." if result.accepted else "The old model stays in use; your recordings are kept."
    errors = (
        f"Errors in {result.held_back_words} held-back words: "
        f"{result.errors_before} before, {result.errors_after} after."
        if result.held_back_words
        else "There was too little to hold any back for a check."
    )
    return f"Trained on {result.seconds / 60:.1f} minutes of speech. {errors} {verdict}"


def errors_as_shares(result: "Enrollment") -> str:
    if not (words := result.held_back_words):
        return "There was too little speech to hold any back for a check."
    return (
        f"Words wrong in sentences held back as a test: {result.errors_before / words:.0%} before, "
        f"{result.errors_after / words:.0%} after ({words} words)."
    )


def profile_summary(profile: "Profile") -> str:
    minutes, number = sum(take.seconds for take in profile.takes()) / 60, profile.model_number()
    model = f"model {number}" if number else "the shipped model"
    return f"{minutes:.1f} minutes recorded, own words: {len(profile.words())}, {model}"


def profile_line(name: str) -> str:
    """The summary, or what is wrong with the profile."""
    from recognizer.profiles import Profile

    try:
        return profile_summary(Profile.open(name))
    except StarlingError as error:
        return str(error)
