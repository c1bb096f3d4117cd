import io
import zipfile

import pytest

from app.store.archive import export_archive, import_archive
from app.store.unpack import opened_study
from solver.errors import InputError
from solver.study.yaml_text import dump_yaml
from tests.app.support import LOG, add_study, make_draft
from tests.builders import profile

STUDY = dump_yaml(make_draft())


@pytest.fixture
def store(open_store):
    return open_store()


@pytest.fixture
def zipped(tmp_path):
    def write(members, compression=zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(tmp_path / "given.zip", "w", compression) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return tmp_path / "given.zip"

    return write


def exported(store, study_id, folder):
    with (folder / "out.zip").open("wb") as file:
        export_archive(store, study_id, file)
    return folder / "out.zip"


def test_a_study_goes_out_and_in_unchanged_with_only_the_files_it_uses(store, tmp_path):
    trip = profile(read={"more_files": ["modes.csv"]})
    study_id = add_study(store, name="no", currency="1e3", profiles=[trip])
    store.add_file(study_id, "modes.csv", io.BytesIO(b"modes"))
    store.add_file(study_id, "removed since.csv", io.BytesIO(b"confidential"))
    copy = import_archive(store, exported(store, study_id, tmp_path))
    assert copy.listed
    assert copy.draft == store.get(study_id).draft
    assert list(store.files(copy.id)) == ["modes.csv", "trip.csv"]
    assert store.file_path(copy.id, "trip.csv").read_bytes() == LOG


def test_an_unfinished_study_travels_too(store, tmp_path):
    draft = {"gensets": [{"rated_kw": "1,5"}], "profiles": "none yet"}
    assert import_archive(store, exported(store, store.create(draft).id, tmp_path)).draft == draft


def test_a_load_file_may_have_the_archives_own_name(store, tmp_path):
    study = store.create(make_draft(profiles=[profile(file="study.yaml")]))
    store.add_file(study.id, "study.yaml", io.BytesIO(LOG))
    with opened_study(exported(store, study.id, tmp_path)) as opened:
        assert (opened.folder / opened.profiles[0].file).read_bytes() == LOG


def test_a_long_flat_log_is_not_taken_for_a_bomb(store, tmp_path):
    study_id = add_study(store, log=b"0\n" * 26_000_000)
    copy = import_archive(store, exported(store, study_id, tmp_path))
    assert store.files(copy.id) == store.files(study_id)


def test_a_folder_zipped_by_hand_opens(zipped):
    profiles = [profile("a", file="2024/log.csv"), profile("b", file="2025\\log.csv")]
    path = zipped(
        {
            "ship/study.yaml": dump_yaml(make_draft(profiles=profiles)),
            "ship/2024/log.csv": "first",
            "ship/2025/log.csv": "second",
        }
    )
    with opened_study(path) as study:
        assert [(study.folder / p.file).read_text() for p in study.profiles] == ["first", "second"]
    assert not study.folder.exists()


def test_a_members_name_is_never_a_path(store, zipped, tmp_path):
    draft = make_draft(profiles=[profile(file="../../../escaped.csv")])
    study = import_archive(
        store, zipped({"study.yaml": dump_yaml(draft), "../../../escaped.csv": LOG})
    )
    assert list(tmp_path.rglob("escaped.csv")) == [store.folder(study.id) / "escaped.csv"]


def test_an_archive_cannot_name_a_file_on_the_server(store, zipped, tmp_path):
    (tmp_path / "outside.csv").write_bytes(LOG)
    draft = make_draft(profiles=[profile(file=str(tmp_path / "outside.csv"))])
    path = zipped({"study.yaml": dump_yaml(draft)})
    with pytest.raises(InputError, match="not one of this study's files"), opened_study(path):
        pass
    study = import_archive(store, path)
    assert zipfile.ZipFile(exported(store, study.id, tmp_path)).namelist() == [
        "keelwatt-archive.json",
        "study.yaml",
    ]


ALIASES = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 9)
)
REFUSED = {
    "exactly one study.yaml": lambda: {"trip.csv": LOG},
    "over 1,000 files": lambda: {"study.yaml": STUDY, **dict.fromkeys(map(str, range(1000)), "")},
    "would unpack to 60 MB": lambda: {"study.yaml": STUDY, "trip.csv": bytes(60_000_000)},
    "format 2.*Upgrade": lambda: {"study.yaml": STUDY, "keelwatt-archive.json": '{"format": 2}'},
    "not a readable archive": lambda: {"study.yaml": STUDY, "keelwatt-archive.json": "[]"},
    "nested over": lambda: {"study.yaml": "a: " + "[" * 50 + "]" * 50},
    "expand too far": lambda: {"study.yaml": ALIASES},
    "over 1 MB": lambda: {"study.yaml": "#" * 2_000_000},
    "only text, finite numbers": lambda: {"study.yaml": "name: !!binary AAAA"},
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_archive_is_refused_and_leaves_nothing(store, zipped, message):
    with pytest.raises(InputError, match=message):
        import_archive(store, zipped(REFUSED[message]()))
    assert store.search() == []
    assert [*store.data.studies.iterdir(), *store.data.scratch.iterdir()] == []


def test_damage_anywhere_gets_a_message_and_never_other_data(zipped):
    path = zipped({"study.yaml": STUDY, "trip.csv": LOG})
    whole, refusals = path.read_bytes(), 0
    for place in range(0, len(whole), 2):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
        try:
            with opened_study(path) as study:
                assert (study.folder / "trip.csv").read_bytes() == LOG
        except InputError:
            refusals += 1
    assert refusals > len(whole) // 4
