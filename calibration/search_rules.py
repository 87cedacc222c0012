"""What the line fit and the patch fit share: the options of a search, and when its answer is not to be trusted."""

from collections.abc import Sequence

from ..simulators.em.errors import InputError
from ..simulators.em.findings import Finding
from .kriging import Search
from .material import KnownMaterial
from .uncertainty import Budget, Quantity

_NOT_CONVERGED = Finding("not-converged", "The search used all its trials before it had settled.")


def require_search_options(method: str, methods: Sequence[str], objective: str, weights: Sequence[float]) -> None:
    if method not in methods or objective not in ("steady", "published"):
        raise InputError(f"The method is one of {', '.join(methods)}, and the objective 'steady' or 'published'.")
    if len(weights) != 2 or not (weights[0] > 0 and weights[1] >= 0):
        raise InputError("Give two weights: the first above zero, and the second not below.")


def adopt_search(search: Search, budget: Budget, known: KnownMaterial, source: str) -> list[Finding]:
    """Make the search's best trial the value of the direct fit's budget, and their distance one more source."""
    found = dict(zip(budget.values, search.best.point, strict=True))
    apart = max(abs(found[name] - value) / budget.quantity(name).u for name, value in budget.values.items())
    direct = "εr {permittivity:.4g} and a {name} of {loss:.3g}".format(**budget.values, name=known.loss_name)
    budget.add_shifted(source, found)
    budget.values = found
    if apart <= 2:
        # A search that ran out of trials right beside the direct answer has lost nothing.
        return [] if search.converged or apart < 0.3 else [_NOT_CONVERGED]
    return [
        Finding("methods-disagree", f"The direct method finds {direct}, {apart:.1f} uncertainties away. Prefer it.")
    ]


def search_findings(
    known: KnownMaterial, budget: Budget, on_bound: Sequence[bool], converged: bool = True
) -> tuple[Quantity | None, Quantity | None, list[Finding]]:
    """The budget's permittivity and loss, less any that only marks the edge of the search."""
    permittivity, loss = budget.quantity("permittivity"), budget.quantity("loss")
    findings = []
    for name, quantity, stuck in zip(("permittivity", known.loss_name), (permittivity, loss), on_bound, strict=True):
        if stuck:
            message = (
                f"The {name} ended on the bound of its search, at {quantity.value:.3g}, so it is no result. Check "
                f"the dimensions, the search range and the {known.held_name}."
            )
            findings.append(Finding("on-bound", message))
    if not converged:
        findings.append(_NOT_CONVERGED)
    if not any(on_bound) and loss.u > 0.3 * abs(loss.value):
        message = f"A wide range of {known.loss_name} fits, mostly because of: {next(iter(loss.budget))}."
        # Its uncertainty says as much, so this is a caution only where the value is of little use.
        findings.append(Finding("valley", message, "caution" if loss.u > 0.4 * abs(loss.value) else "note"))
    # With the permittivity held at a bound, the loss is fitted to the wrong model.
    return None if on_bound[0] else permittivity, None if any(on_bound) else loss, findings
