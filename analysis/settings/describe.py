"""Settings in words, for comparing scenarios and for the record in an export."""

from analysis.notes import year_list
from analysis.settings import SETTINGS, Settings

_RECORDED = {path: setting for path, setting in SETTINGS.items() if setting.is_analysis}
DROPPED_YEARS = SETTINGS["omit"].row


def describe_all(settings: Settings) -> dict[str, str]:
    """Every setting that can change a computed number, in force or not, by its name in a list."""
    return {setting.row: setting.in_words(settings, path) for path, setting in _RECORDED.items()}


def describe(settings: Settings) -> dict[str, str]:
    """The settings that are in force and worth a mention, by their names in a list."""
    return {
        setting.row: setting.in_words(settings, path)
        for path, setting in _RECORDED.items()
        if setting.in_force(settings) and setting.mentioned(settings)
    }


def differences(settings: Settings, other: Settings) -> dict[str, str]:
    """The settings in force that differ from the other's, with their values here."""
    return {
        setting.row: ours
        for path, setting in _RECORDED.items()
        if settings.value_at(path) != other.value_at(path)
        and setting.in_force(settings)
        and (ours := setting.in_words(settings, path)) != setting.in_words(other, path)
    }


def change_in_words(before: Settings, after: Settings) -> str:
    """A change of settings as Undo names it, such as "dropping 1991"."""
    changed = differences(after, before)
    if changed.keys() == {DROPPED_YEARS}:
        dropped, restored = set(after.omit) - set(before.omit), set(before.omit) - set(after.omit)
        parts = (("dropping", dropped), ("restoring", restored))
        return " and ".join(f"{verb} {year_list(years)}" for verb, years in parts if years)
    if len(changed) == 1:
        return "setting {} to {}".format(*next((name.lower(), value[:80]) for name, value in changed.items()))
    if changed:
        return f"changing {len(changed)} settings"
    return "changing a setting" if before.proposal == after.proposal else "changing the proposed goal"
