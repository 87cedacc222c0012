"""What a reader of the study's means must be told."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ...calibration import Finding
from ..project import Sample
from ..views.quantities import format_quantity
from .contents import Contents
from .dimensions import label_key
from .groups import RESISTANCE, Group, Member, Series, name_of
from .study_views import frequencies, method_label, own_warnings

_WIDEST_FREQUENCY_RATIO = 1.2
_LOPSIDED_ABOVE = 0.2  # Rs's relative uncertainty


def quoted_names(members: Iterable[Member]) -> str:
    return ", ".join(f"'{member.sample.name}'" for member in members)


def group_findings(group: Group) -> list[Finding]:
    told = [each for series in group.series.values() for each in _of_series(group, series)]
    told += [*_of_agreement(group), *_of_members(group)]
    subject = group.title + f" ({', '.join(group.origin).lower()})" * bool(group.origin)
    return [Finding(code, f"{subject}: {message}") for code, message in told]


def lacking_findings(group: Group, contents: Contents) -> list[Finding]:
    """Of the samples that would count in the group's means, were their records whole."""

    def belongs(sample: Sample) -> bool:
        labels = (label_key(sample.material), label_key(sample.conductor))
        is_member = any(member.sample.id == sample.id for member in group.members)
        return is_member or (bool(labels[0]) and labels == (label_key(group.material), label_key(group.conductor)))

    lost = [sample for sample in contents.with_lost_results() if belongs(sample)]
    causes = [f"'{sample.name}' has a result that cannot be read" for sample in lost]
    unnamed = {each.sample for each in contents.results if each.method in group.methods} - contents.samples.keys()
    causes += [f"the record of sample {each} is lost" for each in sorted(unnamed) if group.material]
    level = "caution" if causes else "note"
    causes += [f"'{each.name}' has no result" for each in contents.unsolved() if belongs(each) and each not in lost]
    message = f"{group.title}: the mean may lack a sample, for {'; '.join(causes)}."
    return [Finding("mean-incomplete", message, level)] * bool(causes)


def inherited_findings(members: Sequence[Member]) -> list[Finding]:
    """One for the whole study, so that it does not bury the others."""
    if not (doubts := [codes for member in members if (codes := own_warnings(member))]):
        return []
    counts = Counter(code for codes in doubts for code in codes)
    told = ", ".join(f"{code} ({count})" for code, count in counts.most_common())
    message = f"The means include results with warnings of their own, {len(doubts)} of {len(members)}: {told}."
    is_spoilt = any(member.damaged or member.result.summary.trust == "unreliable" for member in members)
    level = "unreliable" if is_spoilt else "caution"
    return [Finding("results-with-warnings", f"{message} The tables of samples say which.", level)]


def _of_series(group: Group, series: Series) -> Iterator[tuple[str, str]]:
    what, pooled = f"{name_of(series.key)} by {method_label(series.method)}", series.pooled
    if missing := series.undetermined:
        message = f"no {what} from {len(missing)} of {len(missing) + len(series.known)}: {quoted_names(missing)}."
        bias = " The mean is of the rest, and is biased if those left out are the lowest or the highest."
        yield "values-missing", message + bias * bool(pooled)
    if pooled is None:
        return
    if series.outliers:
        named = ", ".join(f"'{member.sample.name}' ({format_quantity(found)})" for member, found in series.outliers)
        means = f"{format_quantity(pooled.mean)} as stated, and {format_quantity(pooled.mean_without_outliers)} without"
        yield "outlier", f"the {what} of {named} lies far from the others'. The mean is {means}."
    if pooled.overdispersed:
        cause = "The samples really differ, or some have a fault. The mean's uncertainty includes this."
        yield "scatter", f"the {what} scatters more than the samples' budgets explain. {cause}"
    if series.key == RESISTANCE and pooled.mean.u > _LOPSIDED_ABOVE * pooled.mean.value:
        advice = "so the interval of the conductivity, which goes as 1/Rs², is lopsided. Quote Rs."
        yield "conductivity-lopsided", f"the {what} is uncertain by more than {_LOPSIDED_ABOVE:.0%}, {advice}"


def _of_agreement(group: Group) -> Iterator[tuple[str, str]]:
    for key in group.keys:
        if (agreement := group.agreement(key)) and not agreement.agrees:
            means = ", ".join(
                f"{format_quantity(series.mean)} at {frequencies(group.by(method))} by {method_label(method)}"
                for (of, method), series in group.series.items()
                if of == key
            )
            difference = format_quantity(agreement.difference)
            yield "lines-antennas-disagree", f"the {name_of(key)} is {means}. They differ by {difference}."


def _of_members(group: Group) -> Iterator[tuple[str, str]]:
    hertz = [member.at_hz for member in group.members]
    if max(hertz) > _WIDEST_FREQUENCY_RATIO * min(hertz):
        message = f"the values are from {frequencies(group.members)}, and may differ for that reason alone."
        yield "frequencies-differ", message
    names = Counter((member.result.method, label_key(member.sample.name)) for member in group.members)
    for (_, name), count in names.items():
        if count > 1:
            doubt = "If they are one sample measured again, the mean's uncertainty is too small."
            yield "name-repeated", f"{count} samples are named '{name}', and each is counted. {doubt}"
