"""The public names, which `atsp_analysis` offers as its own."""

from atsp_analysis.angular.coefficients import pair_coefficients
from atsp_analysis.angular.density import density_matrix
from atsp_analysis.api import (
    analyze,
    expectation,
    format_files,
    get_operator,
    read,
    reduced_matrix_element,
    reduced_matrix_elements,
    save,
)
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError, AtspWarning, CSFError, warn
from atsp_analysis.base.lines import Lines
from atsp_analysis.base.records import read_records, record_bytes
from atsp_analysis.base.text import decode_text, existing, printable, read_bytes, unpacked_name
from atsp_analysis.basis.closure import closed_groups
from atsp_analysis.basis.pairing import check_pair, common_orbitals
from atsp_analysis.basis.rotation import NotClosedError, rotate_state
from atsp_analysis.host.hookspecs import hookimpl
from atsp_analysis.host.registry import load_plugins, register_plugin
from atsp_analysis.model.csfs import MAX_CSFS, CSFList
from atsp_analysis.model.grids import gauss_points, radial_grid
from atsp_analysis.model.integrals import radial_integral
from atsp_analysis.model.notation import csf_list
from atsp_analysis.model.nucleus import Nucleus
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.model.subshells import ByLabel
from atsp_analysis.model.wavefunction import Wavefunction, pick_state
from atsp_analysis.molecules.cell import density_in_cell
from atsp_analysis.molecules.promolecule import Promolecule
from atsp_analysis.operators.density_tensor import DensityTensor
from atsp_analysis.operators.one_body import OneBodyOperator, Operator, radial_operator
from atsp_analysis.operators.one_electron import reduced_c, reduced_identity, reduced_l, reduced_s
from atsp_analysis.operators.orbital_shapes import orbital_in_space
from atsp_analysis.operators.space import SpatialDensity, spatial_density
from atsp_analysis.operators.spherical import log_density, spherical_density
from atsp_analysis.operators.tensors import density_tensor, overlap
from atsp_analysis.operators.two_body import pair_expectation, slater_integrals
from atsp_analysis.output.files import SharedFile, write_files
from atsp_analysis.output.plots import labelled_axes, plot_radial
from atsp_analysis.output.results import Result
from atsp_analysis.output.tables import Table
from atsp_analysis.output.terminal import command, progress_bar

__all__ = [
    "MAX_CSFS",
    "AtspError",
    "AtspWarning",
    "ByLabel",
    "CSFError",
    "CSFList",
    "DensityTensor",
    "Floats",
    "Lines",
    "NotClosedError",
    "Nucleus",
    "OneBodyOperator",
    "Operator",
    "Orbital",
    "Promolecule",
    "Result",
    "SharedFile",
    "SpatialDensity",
    "State",
    "Table",
    "Wavefunction",
    "analyze",
    "check_pair",
    "closed_groups",
    "command",
    "common_orbitals",
    "csf_list",
    "decode_text",
    "density_in_cell",
    "density_matrix",
    "density_tensor",
    "existing",
    "expectation",
    "format_files",
    "gauss_points",
    "get_operator",
    "hookimpl",
    "labelled_axes",
    "load_plugins",
    "log_density",
    "orbital_in_space",
    "overlap",
    "pair_coefficients",
    "pair_expectation",
    "pick_state",
    "plot_radial",
    "printable",
    "progress_bar",
    "radial_grid",
    "radial_integral",
    "radial_operator",
    "read",
    "read_bytes",
    "read_records",
    "record_bytes",
    "reduced_c",
    "reduced_identity",
    "reduced_l",
    "reduced_matrix_element",
    "reduced_matrix_elements",
    "reduced_s",
    "register_plugin",
    "rotate_state",
    "save",
    "slater_integrals",
    "spatial_density",
    "spherical_density",
    "unpacked_name",
    "warn",
    "write_files",
]
