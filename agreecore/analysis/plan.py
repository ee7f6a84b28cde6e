"""Which methods run on which data, and which statistics on which tallies."""

from collections.abc import Collection, Iterable, Sequence
from typing import TypeVar

from attrs import frozen

from agreecore.analysis.requirements import Requirement
from agreecore.errors import InputError, listing, unknown
from agreecore.extension.choice import Choice
from agreecore.extension.descriptors import Descriptor, Method, Statistic
from agreecore.extension.registry import Registry, Wanted
from agreecore.model.comparison import Tally
from agreecore.model.data import Kind
from agreecore.model.results import Result, Verdict

P = TypeVar("P", bound=Descriptor)


@frozen
class Demand:
    """A requirement, with the methods and statistics that it tests."""

    requirement: Requirement
    methods: tuple[Choice[Method], ...]
    statistics: tuple[Choice[Statistic], ...]

    def methods_for(self, kind: Kind) -> list[Choice[Method]]:
        return _suited(self.methods, kind, asked=self.requirement.method is not None)


@frozen
class Plan:
    """What was asked for, or else the defaults; and with them, whatever the requirements test."""

    methods: tuple[Choice[Method], ...]
    methods_asked: bool
    statistics: tuple[Choice[Statistic], ...]
    statistics_asked: bool
    needed: tuple[Choice[Statistic], ...]
    """The statistics that reporters need."""
    demands: tuple[Demand, ...]
    headline: Choice[Statistic] | None
    primary: tuple[Choice[Method], ...]

    @classmethod
    def of(
        cls,
        registry: Registry,
        methods: Sequence[Wanted] = (),
        statistics: Sequence[Wanted] = (),
        require: Sequence[str] = (),
        needed: Sequence[str] = (),
    ) -> "Plan":
        chosen_methods = _distinct(registry.choose(Method, wanted) for wanted in methods)
        chosen_statistics = _distinct(registry.choose(Statistic, wanted) for wanted in statistics)

        def meant(role: type[P], name: str, chosen: Sequence[Choice[P]]) -> tuple[Choice[P], ...]:
            """A bare name means the plugin with the options that it was given elsewhere."""
            return tuple(choice for choice in chosen if choice.name == name) or (registry.choose(role, name),)

        names = [method.name for method in registry.plugins(Method) if method.primary]
        primary = tuple(choice for name in names for choice in meant(Method, name, chosen_methods))
        demands = tuple(
            Demand(
                requirement,
                meant(Method, requirement.method, chosen_methods) if requirement.method else primary,
                meant(Statistic, requirement.statistic, chosen_statistics),
            )
            for requirement in map(Requirement.parse, require)
        )
        return cls(
            chosen_methods
            or tuple(registry.choose(Method, m) for m in registry.plugins(Method) if m.default),
            bool(methods),
            chosen_statistics
            or tuple(registry.choose(Statistic, s) for s in registry.plugins(Statistic) if s.default),
            bool(statistics),
            tuple(choice for name in needed for choice in meant(Statistic, name, chosen_statistics)),
            demands,
            registry.headline(),
            primary,
        )

    def check_suits(self, kinds: Iterable[Kind]) -> None:
        """Refuse a method that was named, and takes none of the data."""
        present = dict.fromkeys(kinds)
        named = [m for demand in self.demands if demand.requirement.method for m in demand.methods]
        for method in (*(self.methods if self.methods_asked else ()), *named):
            if not present.keys() & method.plugin.kinds:
                raise InputError(
                    f'The method "{method.name}" is for {" or ".join(method.plugin.kinds)} data, and these are '
                    f"{listing(present)} data. Leave it out, and the methods that suit are run."
                )

    def methods_for(self, kind: Kind) -> tuple[Choice[Method], ...]:
        demanded = [method for demand in self.demands for method in demand.methods_for(kind)]
        return _distinct([*_suited(self.methods, kind, self.methods_asked), *demanded])

    def primary_for(self, kind: Kind) -> Choice[Method] | None:
        return next(iter(_suited(self.primary, kind, asked=False)), None)

    def statistics_for(
        self, method: Choice[Method], kind: Kind, pooled: Tally
    ) -> tuple[Choice[Statistic], ...]:
        def by_default(statistic: Choice[Statistic]) -> bool:
            plugin = statistic.plugin
            fits = kind in plugin.kinds and (
                pooled.panel is None or bool(pooled.tables) or not _pairs_only(plugin)
            )
            return fits and (
                plugin.default is True
                or (callable(plugin.default) and statistic.call(plugin.default, pooled))
            )

        chosen = self.statistics if self.statistics_asked else tuple(filter(by_default, self.statistics))
        demands = [d for d in self.demands if method.label in [m.label for m in d.methods_for(kind)]]
        every = _distinct([*chosen, *self.needed, *(s for demand in demands for s in demand.statistics)])
        together = pooled.panel is not None and len(pooled.panel.observers) > 2
        return tuple(statistic for statistic in every if not (together and _pairs_only(statistic.plugin)))

    def verdicts(self, pooled: Sequence[Result]) -> tuple[Verdict, ...]:
        verdicts = []
        for demand in self.demands:
            labels = [statistic.label for statistic in demand.statistics]
            found = [
                demand.requirement.test(result, estimate)
                for result in pooled
                if result.label in [method.label for method in demand.methods_for(result.kind)]
                for estimate in result.statistics
                if estimate.label in labels
            ]
            if not found:
                raise InputError(f'require "{demand.requirement.text}": there is no such result to test.')
            verdicts += found
        return tuple(verdicts)


def _pairs_only(statistic: Statistic) -> bool:
    """Whether it has no form for three or more observers together."""
    return statistic.of_panel is None and statistic.of_table is not None


def check_codes(methods: Iterable[Choice[Method]], codes: Collection[str]) -> None:
    """Refuse a code that a method's options name and no tier has. A method sees only one tier at a time."""
    for method in methods:
        for code in (code for code in getattr(method.options, "named_codes", ()) if code not in codes):
            raise unknown("code", code, codes, method.name)


def _suited(methods: Iterable[Choice[Method]], kind: Kind, asked: bool) -> list[Choice[Method]]:
    return [m for m in methods if kind in m.plugin.kinds and (asked or kind not in m.plugin.on_request)]


def _distinct(choices: Iterable[Choice[P]]) -> tuple[Choice[P], ...]:
    return tuple({choice.label: choice for choice in choices}.values())
