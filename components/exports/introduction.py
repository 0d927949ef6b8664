"""The parts of a report that only the stock's biologist can write."""

INTRODUCTION = {
    "The stock": (
        "Describe the stock: its watershed, its life history and run timing, its spawning and rearing "
        "habitat, and any enhancement."
    ),
    "The fisheries": (
        "Describe the commercial, sport, subsistence and personal use fisheries that take the stock, how "
        "they are managed, and how their harvest is assigned to it."
    ),
    "Assessment history": (
        "Describe how escapement has been measured, any changes of method, how past goals were set, and why "
        "the goal is under review."
    ),
}
REASONS = "State the reasons for this recommendation, and what it would mean for management."


def prompt(text: str) -> str:
    return f"[Author to complete. {text}]"
