import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from fem.dofs.connectivity import components
from fem.linear.solver import MultifrontalSolver
from fem.settings import MatrixSettings
from fem.state import State
from fem.system.section import Section
from spont.analysis.setup import set_up
from verification.reference import shipped


def solver(count, equations):
    return MultifrontalSolver(count, equations, MatrixSettings())


def problem(seed, count, negative):
    """Elements of random unknowns, some held and some twice over, on a definite diagonal."""
    random = np.random.default_rng(seed)
    equations = [random.integers(0, count + 1, (count // 6, 7)), np.arange(count)[:, None]]
    halves = random.normal(size=(count // 6, 7, 7))
    signs = np.where(np.arange(count) < count - negative, 1.0, -1.0)
    blocks = [halves + halves.swapaxes(1, 2), 60 * signs[:, None, None]]
    dense = np.zeros((count + 1, count + 1))
    for rows, matrices in zip(equations, blocks, strict=True):
        np.add.at(dense, (rows[:, :, None], rows[:, None, :]), matrices)
    return equations, blocks, dense[:-1, :-1], random.normal(size=count)


@pytest.mark.parametrize(("count", "negative"), [(1, 0), (6, 0), (47, 0), (200, 0), (200, 80)])
@pytest.mark.parametrize(("exact", "error"), [(True, 1e-12), (False, 1e-6)])
def test_it_solves_as_a_dense_solver_does(count, negative, exact, error):
    equations, blocks, dense, force = problem(count, count, negative)
    factor = solver(count, equations).factorise(blocks, slice(count - negative, count), exact)
    assert factor.solve(force) == pytest.approx(np.linalg.solve(dense, force), abs=error)


def test_a_stiff_link_between_soft_springs_keeps_its_digits():
    link = 1e11 * np.array([[[1.0, -1], [-1, 1]]])
    springs = solver(2, [np.array([[0, 1]]), np.array([[0], [1]])])
    moved = springs.factorise([link, np.ones((2, 1, 1))]).solve(np.array([2.0, 0]))
    assert moved == pytest.approx([1, 1], rel=2e-3)


def test_a_matrix_with_the_wrong_sign_is_refused():
    with pytest.raises(ArithmeticError):
        solver(1, [np.array([[0]])]).factorise([-np.ones((1, 1, 1))])


def test_it_solves_a_real_wall_as_superlu_does():
    """Dingersjö's last phase has soil, a plate, interfaces, a toe, anchors and grout."""
    setup = set_up(shipped("dingersjo"))
    (stage,) = list(setup.stages.values())[-1]
    section = Section(setup.problem, stage)
    variables, count = (
        section.variables(State.unstressed(setup.problem, stage)),
        section.dof_map.count,
    )
    blocks = [group.stiffness(variables[kind], None) for kind, group in section.groups.items()]
    matrix = sum(
        coo_array(
            (block.ravel(), (np.repeat(own, own.shape[1]), np.tile(own, own.shape[1]).ravel())),
            shape=(count + 1, count + 1),
        ).tocsc()
        for own, block in zip(section.equations, blocks, strict=True)
    )
    force = np.random.default_rng(0).normal(size=count)
    expected = splu(matrix[:-1, :-1]).solve(force)
    found = solver(count, section.equations).factorise(blocks, exact=True).solve(force)
    assert len(blocks) == 7
    assert np.abs(found - expected).max() < 1e-6 * np.abs(expected).max()


@pytest.mark.parametrize("links", [0, 30, 200, 900])
def test_linked_items_get_the_labels_that_scipy_gives(links):
    pairs = np.random.default_rng(links).integers(0, 300, (links, 2))
    graph = coo_array((np.ones(links), pairs.T), shape=(300, 300))
    assert components(300, [pairs]).tolist() == connected_components(graph, False)[1].tolist()
