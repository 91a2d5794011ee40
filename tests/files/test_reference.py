import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skfda_mrmr.datasets import read_curves

from .samples import FAT, IDS, VALUES, T, in_columns, in_rows

ROWS = [f"{name};{fat}".replace(".", ",") for name, fat in zip(IDS, FAT, strict=True)]


@pytest.fixture
def join(read, tmp_path):
    def join(lines, curves=None, **options):
        (path := tmp_path / "lab.csv").write_text("\n".join(lines))
        return read(curves or in_rows(), reference=path, **options)[1]

    return join


@pytest.mark.parametrize("curves", [in_rows(), in_columns(["nm", *IDS])])
@pytest.mark.parametrize("on", [None, "id"])
def test_rows_are_joined_by_id(join, curves, on):
    table = join(
        ["Laboratory, May", "", "id;fat", *ROWS[::-1], ROWS[0] + "0"], curves, on=on
    )
    assert table.to_dict("list") == {"id": IDS, "fat": list(FAT)}


def test_ids_match_as_text_and_replicates_share_one(join):
    ids = ["1.1", "1.10", "01", "1"] * 3
    table = join(["id,kind", "1,d", "01,c", "1.10,b", " 1.1 ,a"], in_rows(ids=ids))
    assert table.to_dict("list") == {"id": ids, "kind": list("abcd") * 3}


def test_those_without_a_partner_are_counted(join):
    with pytest.warns(
        UserWarning, match="reference: 2, such as 'S1'.*curve: 1, such as 'T'"
    ):
        table = join(["id;fat", *ROWS[2:], "T;3"])
    assert_array_equal(table["fat"], [np.nan, np.nan, *FAT[2:]])


def test_by_position_only_if_asked(join):
    lines = ["fat", *(row.partition(";")[2] for row in ROWS)]
    assert join(lines, on=False)["fat"].tolist() == list(FAT)
    with pytest.raises(ValueError, match="on=False"):
        join(lines)
    with pytest.raises(ValueError, match="11 rows below its header for 12 curves"):
        join(lines[:-1], on=False)
    with pytest.raises(ValueError, match="column 'id', and they differ"):
        join(["id;fat", *ROWS[::-1]], on=False)


@pytest.mark.parametrize(
    ("lines", "on", "message"),
    [
        (["id;fat", *ROWS, "S4;99"], None, "id 'S4' two references"),
        (["id;fat", *(row.lower() for row in ROWS)], None, "No id of the curves"),
        (["name;fat", *ROWS], None, "Name the one with the ids with on"),
        (["id;fat", *ROWS], "di", "Unknown column 'di'"),
        (["id;fat", *ROWS, "S13"], None, "lab.csv: line 14 has 1 cells"),
        (
            ["id;fat;fat", *(row + ";1" for row in ROWS)],
            None,
            "'fat'.* repeats a header",
        ),
    ],
)
def test_mistakes(join, lines, on, message):
    with pytest.raises(ValueError, match=message):
        join(lines, on=on)


@pytest.mark.parametrize(("header", "on"), [("file", None), ("sample", "sample")])
def test_a_folder_may_hold_its_reference(tmp_path, header, on):
    for name, values in zip(IDS, VALUES, strict=True):
        np.savetxt(tmp_path / f"{name}.dat", np.c_[T, values])
    (path := tmp_path / "lab.csv").write_text("\n".join([f"{header};fat", *ROWS[::-1]]))
    _, table = read_curves(tmp_path, reference=path, on=on)
    assert table.to_dict("list") == {"file": IDS, "fat": list(FAT)}


def test_a_header_of_two_rows_and_in_capitals(join):
    assert join(["Details;Values", "ID;fat", *ROWS])["fat"].tolist() == list(FAT)


def test_a_data_frame_as_the_reference(read):
    frame = pd.DataFrame({"fat": FAT}, index=pd.Index(IDS, name="id"))[::-1]
    for reference in frame, frame.reset_index():
        assert read(in_rows(), reference=reference)[1]["fat"].tolist() == list(FAT)


def test_two_unnamed_indices_do_not_clash(read, tmp_path):
    frame = pd.DataFrame({"id": IDS, "fat": FAT}, index=range(50, 62))
    frame.to_csv(path := tmp_path / "lab.csv")
    rows = [[i and 7 * i % 13, *row] for i, row in enumerate(in_rows())]
    rows[0][0] = ""
    for on in "id", None:
        assert read(rows, reference=path, on=on)[1]["fat"].tolist() == list(FAT)


@pytest.mark.parametrize("on", [None, "id", False])
def test_a_reference_of_another_shape_is_named(read, tmp_path, on):
    frame, path = pd.DataFrame({"fat": FAT}, index=IDS), tmp_path / "lab.csv"
    frame.to_csv(path, header=False)
    with pytest.raises(ValueError, match=r"no header.*DataFrame"):
        read(in_rows(), reference=path, on=on)
    frame.T.to_csv(path, index_label="id")
    with pytest.raises(ValueError, match="a column for each sample"):
        read(in_rows(), reference=path, on=on)
