"""The money of one culture, from its harvests: each figure with the range that the yield's error gives it."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.economics.accounts import Accounts
from littoral.economics.amounts import CROPS, DRY, FRESH, NITROGEN, PIECES, Base, parse_amount
from littoral.economics.cycles import Cycles, cycles_of
from littoral.economics.farm import Farm
from littoral.economics.settings import Economics
from littoral.results.stocks import GRAMS_PER, Stock, output_seconds, stocks_of, stored_process

if TYPE_CHECKING:
    import xarray

_UNITS = {FRESH: Base(FRESH, 1.0, "kg"), DRY: Base(DRY, 1.0, "kg dry"), PIECES: Base(PIECES, 1.0, "piece")}
_BREAK_EVEN = {FRESH: "break_even_price", DRY: "break_even_price_dry", PIECES: "break_even_price_per_piece"}
_YEARLY = ("yearly_cost", "yearly_sales", "yearly_credit", "yearly_profit")
MONEY_MEASURES = (*_YEARLY, *_BREAK_EVEN.values(), "present_value", "net_nitrogen_cost", "nitrogen_cost")


class Question(NamedTuple):
    """A figure that the accounts can be asked for."""

    measure: str  # its name in studies, after that of the process
    name: str
    unit: str
    of: Callable[[Accounts], float | None]


class Appraisal:
    """`times` are those of the outputs, in seconds since 1970."""

    def __init__(self, stock: Stock, times: Array, farm: Farm, economics: Economics) -> None:
        self.stock, self.farm, self.economics, self._times = stock, farm, economics, times
        self._weight = FRESH if FRESH in farm.crops else DRY
        self._is_standing = stock.amount("standing", self._weight) > 0
        self.cycles: Cycles | None = cycles_of(
            farm, times, stock.values(f"harvested_{self._weight}"), self._is_standing
        )
        self.accounts = self.accounts_with({}) if self.cycles else None

    @property
    def awaits_harvest(self) -> bool:
        """The run ends with its first crop in the water. Calling all its costs a loss would be wrong."""
        return self.cycles is not None and not self.cycles.harvests and self._is_standing

    @property
    def unharvested_share(self) -> float:
        """Of what the counted cycles grew, by weight."""
        if self.cycles is None or self.cycles.left_out is not None or not self._is_standing:
            return 0.0
        return self.stock.amount("standing", self._weight) / self.stock.grown(self._weight)

    def accounts_with(self, factors: Mapping[str, float]) -> Accounts:
        """With each kind of the harvest multiplied by its factor. The nitrogen is net of seed."""
        stock, cycles = self.stock, self.cycles
        assert cycles is not None
        whole = {kind: stock.amount("harvested", kind, cycles.last_output) * factors.get(kind, 1.0) for kind in CROPS}
        all_seedings = sum(it <= self._times[-1] for it in self.farm.seedings)
        in_doubt = stock.seed_in_doubt(NITROGEN, self._times)
        seed = in_doubt + (stock.put_out(NITROGEN) - in_doubt) * factors.get(NITROGEN, 1.0)
        whole[NITROGEN] -= seed * cycles.seedings / all_seedings
        yearly = (self.farm.footprint or 0.0) / (stock.covered or np.inf) / cycles.years
        crop = {kind: it * yearly / (1 if kind == PIECES else GRAMS_PER["kg"]) for kind, it in whole.items()}
        counts = (cycles.seedings / cycles.years, cycles.harvests / cycles.years)
        return Accounts(self.economics, self.farm.sizes, crop, *counts)

    def questions(self) -> Iterator[Question]:
        """Those that its settings allow, in units that no price changes."""
        economics, money = self.economics, self.economics.currency
        yield Question("yearly_cost", "yearly cost", f"{money}/yr", Accounts.cost)
        for kind in (it for it in _UNITS if it in self.farm.crops):
            yield self._break_even(_UNITS[kind])
        if economics.price:
            yield Question("yearly_sales", "yearly sales", f"{money}/yr", Accounts.sales)
        if economics.nitrogen_credit:
            yield Question("yearly_credit", "yearly nitrogen credit", f"{money}/yr", Accounts.credit)
        if economics.price or economics.nitrogen_credit:
            yield Question("yearly_profit", "yearly profit", f"{money}/yr", Accounts.profit)
            if economics.horizon:
                yield Question("present_value", "present value", money, Accounts.present_value)
        if NITROGEN in self.farm.crops:
            yield Question("nitrogen_cost", "cost per kg of nitrogen", f"{money}/kg N", Accounts.nitrogen_cost)
            if economics.price:
                name = "cost per kg of nitrogen, net of sales"
                yield Question("net_nitrogen_cost", name, f"{money}/kg N", Accounts.net_nitrogen_cost)

    def questions_to_show(self) -> Iterator[Question]:
        """The break-even price comes as the user's own price does, and then per kg."""
        usual = _UNITS[self._weight]
        own = parse_amount(self.economics.price).base if self.economics.price else usual
        for question in self.questions():
            if question.measure == _BREAK_EVEN[self._weight]:
                yield question if own[:2] == usual[:2] else self._break_even(own)
                if own[:2] != usual[:2]:
                    yield question if own.kind == usual.kind else question._replace(name=f"{question.name} by weight")
            elif question.measure not in _BREAK_EVEN.values():
                yield question

    def _break_even(self, base: Base) -> Question:
        unit = f"{self.economics.currency}/{base.text}"
        return Question(_BREAK_EVEN[base.kind], "break-even price", unit, lambda it: it.break_even_price(base))

    def value(self, question: Question) -> float | None:
        if self.accounts is None or (self.awaits_harvest and question.of is not Accounts.cost):
            return None
        return question.of(self.accounts)

    def at_yields(self, question: Question) -> list[float | None]:
        """At the low and at the high end of the yield's range."""
        factors = self.stock.evidence.factors.items()
        return [question.of(self.accounts_with({kind: it**power for kind, it in factors})) for power in (-1, 1)]

    def range(self, question: Question) -> tuple[float, float] | str:
        """From the accounts of the low and of the high yield, or else why there is none."""
        value, evidence = self.value(question), self.stock.evidence
        doubled = {kind: question.of(self.accounts_with({kind: 2.0})) for kind in CROPS}
        moving = {kind: abs((it or 0.0) - (value or 0.0)) for kind, it in doubled.items() if it != value}
        if not moving:
            return "it rests on your own figures alone"
        if moving.get(PIECES) == max(moving.values()):
            return "the number harvested rests on the mortality that you give"
        if not evidence.factors.keys() >= moving.keys() - {PIECES}:
            return "no data test the yield that it rests on" if evidence.factors else evidence.basis
        ends = [value, *self.at_yields(question)]
        known = [it for it in ends if it is not None]
        if len(known) < len(ends):
            return "at the low yield the harvest holds no more nitrogen than the seed, so there is no limit"
        return min(known), max(known)


def appraisals(results: "xarray.Dataset") -> Iterator[Appraisal]:
    """Of each culture that has economics."""
    stated = json.loads(results.attrs["scenario"])["processes"]
    for stock in stocks_of(results):
        if stock.is_culture and "economics" in stated[stock.name]:
            economics = Economics.parse(stated[stock.name]["economics"])
            farm = stored_farm(results, stock.name)
            with under(f"processes.{stock.name}.economics"):
                economics.check_fits(farm)
            yield Appraisal(stock, output_seconds(results), farm, economics)


def stored_farm(results: "xarray.Dataset", name: str) -> Farm:
    stored = stored_process(results, name).get("farm")
    if stored is None:
        remedy = "Only a culture has economics. If it is one, an earlier release ran it: run it again."
        raise InputError(f"the results hold no farm for {name}", remedy)
    # A run that an earlier release began has no count.
    stock = next(it for it in stocks_of(results) if it.name == name)
    return Farm(**stored | {"crops": [it for it in stored["crops"] if stock.has(f"harvested_{it}")]})
