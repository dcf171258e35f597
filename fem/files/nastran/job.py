"""One analysis of a deck: its model, its settings, and what to tell the user about it."""

from __future__ import annotations

from fem import limits
from fem.errors import ModelError
from fem.files.nastran import remarks, restraints, rigid, subcases, vocabulary
from fem.files.nastran.autospc import Singularities
from fem.files.nastran.bulk import Bulk
from fem.files.nastran.cards import Card
from fem.files.nastran.control import Control, Subcase
from fem.files.nastran.elements import add_elements
from fem.files.nastran.grids import Grids
from fem.files.nastran.inertia import Weight
from fem.files.nastran.loading import SubcaseLoads
from fem.files.nastran.parameters import Parameters, refuse_contradictions
from fem.files.nastran.refusals import Refusal, refuse, unsupported
from fem.files.nastran.shared import PropertyCards
from fem.files.nastran.skew_supports import Held, add_supports, is_mechanism, true_supports
from fem.files.nastran.subcases import PRELOAD, SET_KINDS
from fem.files.nastran.translation import Translation
from fem.files.nastran.unread import OPTION
from fem.files.source import Job, listing, unjoined
from fem.model.loads import DEFAULT_CASE
from fem.model.materials import Theory
from fem.model.model import Model
from fem.validation import DIRECTIONS

LOADS = ("LOAD", "TEMP", "INITIAL")
# The fields of a method's lowest value and of its number of modes.
METHOD_FIELDS = {"EIGRL": (1, 3), "EIGR": (2, 5), "EIGB": (2, 5)}
# The element's order as written: the classic cubic.
CUBIC = 3


def selected_refusals(bulk: Bulk, sources: list[Subcase]) -> list[Refusal]:
    """The unsupported cards that these subcases bring into play."""
    cards = []
    for subcase in sources:
        for key in subcase.choices.keys() & {*LOADS, "MATERIAL"}:
            chosen = bulk.selected(SET_KINDS.get(key, key), subcase.selects(key))
            cards += [card for card in chosen if card.name in vocabulary.DORMANT]
            if key != "LOAD":
                cards += bulk.unnumbered["MATT1"]
    return [unsupported(card.line, "card", card.name) for card in sorted(cards, key=lambda card: card.line)]


class JobBuilder:
    """`analysis` is "static", "harmonic", "modes" or "buckle"; None is the deck's own."""

    def __init__(
        self,
        control: Control,
        bulk: Bulk,
        grids: Grids,
        analysis: str | None,
        number: int | None,
        as_written: bool,
    ) -> None:
        self.control, self.bulk, self.grids, self.as_written = control, bulk, grids, as_written
        self.analysis = analysis or control.analysis or "static"
        self.own = self.analysis == control.analysis
        self.selection = subcases.select(
            control, bulk, "static" if self.analysis == "harmonic" else self.analysis, number
        )
        chosen, cases, rivals = self.selection
        self.ambiguous = bool(rivals) and number is None
        self.prestress = self.own and self.analysis == "modes" and cases[DEFAULT_CASE] is not chosen
        self.needs_loads = self.analysis != "modes" or self.prestress
        # A model that is read for no particular analysis may be put to any.
        self.weighs = analysis in (None, "modes", "harmonic") or any(
            card.name in ("GRAV", "RFORCE") for cards in bulk.sets["LOAD"].values() for card in cards
        )
        self.settings = self._parameters(chosen)
        self.names = {card.name for card in bulk.all("element")}
        lumped = as_written and not self.settings.coupled_mass
        spins = bool(self.names & {"CBEAM", "CBEND"}) and not (lumped and control.translational_mass)
        model = Model(control.title, theory=Theory(torsional_inertia=spins, lumped_mass=lumped))
        stressed = self.prestress or self.analysis == "buckle"
        self.deck = Translation(model, bulk, grids, self.settings.mass_factor, self.analysis, stressed)

    def _parameters(self, chosen: Subcase) -> Parameters:
        """Those of the chosen subcase. The subcases that supply its loads must not set them otherwise."""
        common = self.bulk.unnumbered["PARAM"]
        refuse_contradictions(common)
        analysis = "static" if self.prestress else self.analysis
        settings = Parameters([*common, *chosen.parameters], analysis)
        for source in self.selection.sources if self.needs_loads else ():
            if source is chosen:
                continue
            theirs = Parameters([*common, *source.parameters], "static")
            settings.refusals += [each for each in theirs.refusals if each not in settings.refusals]
            if name := settings.difference(theirs):
                card = next(each for each in (*source.parameters, *chosen.parameters) if each.word(0) == name)
                raise card.error(
                    f"subcases {source.number} and {chosen.number} work together but differ in {name}, "
                    "which is not supported; set it above the subcases"
                )
        return settings

    def build(self, warnings: list[str], idle_fields: list[str]) -> Job:
        deck = self.deck
        self._check_selection()
        account = subcases.account(self.selection, self.control, self.bulk)
        deck.notes[:0] = [remarks.method(deck, self.as_written), *account]
        count = self._mode_count() if self.own and self.analysis != "static" else None
        self._add_structure()
        fixed = self._fixed()
        self._add_supports(fixed, self._add_loads())
        remarks.add_rest(deck, self.control, self.settings, idle_fields)
        model = deck.model
        beyond_linear = [] if deck.stressed else deck.stress_warnings
        if plastic := [name for name in ("MATS1", "CREEP") if name in self.bulk.passed_over]:
            beyond_linear.append(f"The material stays elastic: {listing(plastic)} has no effect.")
        if deck.stressed:
            deck.warnings += deck.stress_warnings
        warnings = list(dict.fromkeys([*deck.warnings, *unjoined(model), *warnings]))
        preloaded = self.analysis == "buckle" and any(load.case == PRELOAD for load in model.loads)
        return Job(
            model,
            case=DEFAULT_CASE if preloaded else None,
            held=PRELOAD if preloaded else None,
            modes=count,
            order=CUBIC if self.as_written and "CBEND" not in self.names else None,
            prestress=self.prestress,
            notes=(*dict.fromkeys(deck.notes), *warnings),
            warnings=(*warnings, account[0]) if self.ambiguous else tuple(warnings),
            beyond_linear=tuple(dict.fromkeys(beyond_linear)),
        )

    def _check_selection(self) -> None:
        """Refuse what the analysis needs and cannot have."""
        refusals = selected_refusals(self.bulk, self.selection.sources)
        # Only temperature-dependent materials bear on modes without prestress.
        refuse(
            [
                *self.settings.refusals,
                *(each for each in refusals if self.needs_loads or each.name == "MATT1"),
            ]
        )
        self._require("SPC", "MPC", "SUPORT1")
        if self.own and self.analysis != "static":
            self._require("METHOD")

    def _require(self, *keys: str) -> None:
        for subcase in self.selection.sources:
            subcases.check_sets(subcase, self.bulk, keys)

    def _add_loads(self) -> list[Weight]:
        """Add the loads, and give them as forces at the grids. Modes can do without them."""
        deck, unloaded = self.deck, self.deck.model.copy()
        loads: list[Weight] = []
        try:
            self._require(*LOADS)
            refuse(selected_refusals(self.bulk, self.selection.sources))
            for case, subcase in self.selection.cases.items():
                adder = SubcaseLoads(deck, case)
                for part, factor in subcase.terms:
                    adder.add_subcase(
                        part, restraints.constraints(self.bulk, self.grids, part.selects("SPC")), factor
                    )
                loads += adder.at_grids
        except ModelError as error:
            if self.needs_loads:
                raise
            deck.model = unloaded
            deck.warnings.append(f"The loads are left out, which changes no mode without prestress: {error}.")
        return loads if self.needs_loads else []

    def _add_structure(self) -> None:
        deck, model = self.deck, self.deck.model
        properties = PropertyCards(
            model, self.bulk, deck.mass_factor, self.grids.size, self.as_written, self.weighs
        )
        add_elements(deck, properties, self.weighs)
        rigid.add_mpcs(deck, self.selection.sources[0].selects("MPC"))
        mass, inertia = (each * deck.mass_factor for each in self.settings.artificial_mass)
        if mass or inertia:
            for grid in self.grids.all.values():
                model.add_mass(grid.name, mass, inertia=[inertia] * 3)
            deck.notes.append("PARAM ART_MASS adds its mass at every grid, as in MYSTRAN.")
        deck.notes += properties.notes
        if self.weighs:
            deck.warnings += properties.mass_warnings
        if deck.stressed or (self.analysis != "static" and not model.theory.lumped_mass):
            deck.warnings += properties.mode_warnings
        remarks.add_stress_warnings(deck)

    def _fixed(self) -> restraints.Fixed:
        """The constraints, which all the subcases that work together must share."""
        first, *others = self.selection.sources
        fixed = restraints.constraints(self.bulk, self.grids, first.selects("SPC"))
        for other in others:
            kind = next((key for key in ("MPC", "SUPORT1") if other.selects(key) != first.selects(key)), "")
            if other.selects("SPC") != first.selects("SPC"):
                theirs = restraints.constraints(self.bulk, self.grids, other.selects("SPC"))
                if any(theirs[name].keys() != fixed[name].keys() for name in fixed):
                    kind = "SPC"
            if kind:
                line = (other.choices.get(kind) or first.choices[kind]).line
                pair = f"subcases {other.number} and {first.number}"
                raise line.error(f"{pair} select different {kind} sets, which is not supported")
        references = restraints.reference_supports(self.bulk, self.grids, first.selects("SUPORT1"))
        if references and self.analysis in ("modes", "harmonic"):
            self.deck.notes.append("SUPORT fixes nothing in vibration: the structure is free to move there.")
        elif references:
            for grid, direction in references:
                fixed[grid.name].setdefault(direction, 0.0)
            self.deck.warnings.append(
                "The components on SUPORT are fixed, as in SOL 101 without PARAM INREL. "
                "There is no inertia relief."
            )
        return fixed

    def _add_supports(self, fixed: restraints.Fixed, loads: list[Weight]) -> None:
        found = Singularities(self.deck, fixed) if self.settings.autospc else None
        loose = found.loose if found else {}
        supports = {
            grid.name: Held([*fixed[grid.name], *loose.get(grid.name, ())], grid.axes)
            for grid in self.grids.all.values()
        }
        turned = true_supports(self.deck, fixed, loose) if self.analysis != "static" else {}
        if turned and self.as_written and not is_mechanism(self.deck.model, supports):
            self.deck.warnings.append(
                f"At grid {listing(turned)} AUTOSPC fixes a component that is askew to the direction with no "
                "stiffness, as in Nastran. So as written, the answer depends on how the structure lies."
            )
        elif turned:
            supports |= turned
            self.deck.notes.append(
                f"At grid {listing(turned)} AUTOSPC holds the very direction that has no stiffness. Nastran "
                "fixes the nearest component instead, so its answer depends on how the structure lies."
            )
        add_supports(self.deck.model, supports)
        if loose:
            where = listing(
                f"{name} ({''.join(sorted(str(DIRECTIONS.index(each) + 1) for each in directions))})"
                for name, directions in loose.items()
            )
            self.deck.notes.append(f"AUTOSPC fixes components that have no stiffness, at grid {where}.")
        if found and loose and (lost := found.swallowed([{each.node: each.at_node()} for each in loads])):
            self.deck.warnings.append(
                "A load goes straight into an AUTOSPC constraint, not the structure, "
                f"at grid {listing(lost)}."
            )

    def _mode_count(self) -> int | None:
        if (number := self.selection.chosen.selects("METHOD")) is None:
            return None
        (card,) = self.bulk.numbered["method"][number]
        first, last = METHOD_FIELDS[card.name]
        fields = {"V1": card.word(first), "V2": card.word(first + 1), "ND": card.word(last)}
        fields |= OPTION.findall(" ".join(card.fields[8:]))
        values = Card(card.name, card.line, [card.word(0), *fields.values()])
        if values.real(1, "V1") > 0 or values.word(2):
            self.deck.notes.append(
                f"The range on {card.name} {number} is not applied: the lowest modes are given (--modes)."
            )
        count = values.integer(3, "ND", 0)
        if not 0 <= count <= limits.MODES:
            raise card.error(f"ND must be from 1 to {limits.MODES:,}, not {count}")
        return count or None
