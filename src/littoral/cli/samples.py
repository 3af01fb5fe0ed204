"""`littoral samples`"""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from littoral.cli import study
from littoral.cli.options import OutputOption, OverwriteOption, ReadingOption, parse_assignments

samples = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Analyse field samples and laboratory rates.")


def _column(meaning: str) -> Any:
    return typer.Option(metavar="COLUMN", help=meaning)


_File = Annotated[Path, typer.Argument(metavar="FILE", help="A table or workbook.")]
_By = Annotated[list[str] | None, _column("Treat each value of this column apart.")]
_Count = Annotated[str | None, _column("The number of individuals that a row stands for.")]
_Where = Annotated[list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Keep only these rows.")]


def _analysis(
    path: Path, where: list[str] | None, reading: list[str] | None, output: Path | None, overwrite: bool
) -> Callable[..., None]:
    def analyse(function: Callable[..., Any], *columns: Any, **settings: Any) -> None:
        folder = output or Path(f"{path.stem}-samples")
        settings |= {"where": parse_assignments(where), "reading": parse_assignments(reading)}
        results = function(path, *columns, output=folder, overwrite=overwrite, **settings)
        study.present(results, "fits", "groups", "factors", "levels", "pairs", "parameters")
        print(f"Results: {folder}")

    return analyse


@samples.command()
def length_weight(
    path: _File,
    length: Annotated[str, _column("The lengths.")],
    weight: Annotated[str, _column("The weights.")],
    by: _By = None,
    where: _Where = None,
    reading: ReadingOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Fit W = a L^b."""
    from littoral.studies.samples.length_weight import fit_length_weight

    analyse = _analysis(path, where, reading, output, overwrite)
    analyse(fit_length_weight, length, weight, by=by or ())


@samples.command()
def biomass(
    path: _File,
    rope: Annotated[str, typer.Option(metavar="LENGTH", help='The rope in one sample, as "20 cm" or a column.')],
    weight: Annotated[str | None, _column("The weight of one individual.")] = None,
    length: Annotated[str | None, _column("Its length, in place of the weight.")] = None,
    allometry: Annotated[
        tuple[float, float] | None, typer.Option(metavar="A B", help="W = A L^B, in g and mm.")
    ] = None,
    count: _Count = None,
    sample: Annotated[list[str] | None, _column("What tells the samples of a group apart.")] = None,
    by: _By = None,
    where: _Where = None,
    reading: ReadingOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Find the biomass per metre of rope."""
    from littoral.studies.samples.biomass import rope_biomass

    analyse = _analysis(path, where, reading, output, overwrite)
    analyse(
        rope_biomass,
        rope=rope,
        weight=weight,
        length=length,
        allometry=allometry,
        count=count,
        sample=sample or (),
        by=by or (),
    )


@samples.command()
def anova(
    path: _File,
    value: Annotated[str, _column("The values to compare.")],
    factor: Annotated[list[str], _column("The groups, such as depth, line or date.")],
    minus: Annotated[str | None, _column("Subtract this from each value, as for growth.")] = None,
    count: _Count = None,
    where: _Where = None,
    reading: ReadingOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Compare groups by analysis of variance and Tukey-Kramer."""
    from littoral.studies.samples.anova import compare_groups

    analyse = _analysis(path, where, reading, output, overwrite)
    analyse(compare_groups, value, factor, minus=minus, count=count)


@samples.command()
def platt(
    path: _File,
    light: Annotated[str, _column("The light.")],
    temperature: Annotated[str, _column("The temperature.")],
    rate: Annotated[str, _column("Gross photosynthesis, or respiration in the light less that in the dark.")],
    surface: Annotated[str, typer.Option(metavar="photosynthesis|respiration", help="Which it is.")] = "photosynthesis",
    where: _Where = None,
    reading: ReadingOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Fit a light-temperature surface for cladophora."""
    from littoral.studies.samples.platt import fit_platt

    analyse = _analysis(path, where, reading, output, overwrite)
    analyse(fit_platt, light, temperature, rate, surface=surface)
