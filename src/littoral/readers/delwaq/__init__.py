"""DELWAQ coupling sets, as Delft3D-FLOW and D-Flow FM write them: `coupling.read_coupling` opens one."""
