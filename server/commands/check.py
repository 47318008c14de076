"""`epidial check`: the editor's messages, in a shell."""

from collections.abc import Sequence
from pathlib import Path

import models
from models import Checked, ModelError, _


def check(files: Sequence[Path]) -> bool:
    """Print each model file's problems and its R0. Gives whether none of them has an error."""
    verdicts = [_report(file, _check_file(file)) for file in files]
    return all(verdicts)


def _check_file(file: Path) -> Checked:
    try:
        return models.check_model(models.read_model_file(file))
    except ModelError as error:
        return Checked(None, error.problems)


def _report(file: Path, checked: Checked) -> bool:
    for problem in checked.problems:
        place = f"{file}:{problem.line}" if problem.line else file
        print(f"{place}: {_('Error') if problem.is_error else _('Warning')}: {problem.message}")
    if checked.model is None:
        return False
    scenario = models.Scenario(checked.model)
    r0, missing = models.reproduction_number(scenario), models.r0_missing(scenario)
    answer = missing.title if missing else f"R0 = {models.format_r0(r0 or 0)}"
    verdict = _("It runs, with warnings.") if checked.problems else _("The model works.")
    print(f"{file}: {verdict} {answer}")
    return True
