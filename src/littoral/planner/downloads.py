"""The files that a user takes away."""

import io
import zipfile
from pathlib import Path

import numpy as np

from littoral.planner.cautions import cautions
from littoral.planner.design import Design
from littoral.planner.outcome import money_of, simulate
from littoral.planner.planning import drafted, planned
from littoral.planner.sampling import run_forecast
from littoral.planner.workspace import Workspace
from littoral.results.report.page import REPORT
from littoral.running.folder import FolderRun
from littoral.sites.writing import SCENARIO
from littoral.studies.output.report import write_report


def scenario_archive(design: Design, workspace: Workspace) -> bytes:
    """The scenario, as any sample has updated it, with all its files. It has been run."""
    plan = simulate(planned(design, drafted(design, workspace), workspace), money_of(design)).plan
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(SCENARIO, plan.files()[SCENARIO])
        for path in sorted(plan.scenario.folder.iterdir()):
            archive.write(path, path.name)
    return packed.getvalue()


def report_page(design: Design, workspace: Workspace) -> bytes:
    """That of `littoral run`, or with a sample that of `littoral forecast`, which knows no what-if."""
    farm = planned(design, drafted(design, workspace), workspace)
    cautions(farm)  # which refuses a record that misses the season
    scenario = farm.plan.scenario.with_overrides(money_of(design))
    if farm.sample and farm.has_what_ifs:
        scenario = simulate(farm, money_of(design)).plan.scenario
    with workspace.scratch() as name:
        folder = Path(name)
        if farm.sample and not farm.has_what_ifs:
            run_forecast(scenario, farm.sample, folder)
        else:
            FolderRun(scenario, folder, overwrite=True).run(lambda _: True, np.inf)
            write_report(folder)
        return workspace.without_paths((folder / REPORT).read_text("utf-8")).encode()
