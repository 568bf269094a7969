"""Where each public set comes from, who made it, and what to beware of."""

from dataclasses import dataclass
from functools import partial


@dataclass(frozen=True)
class PinnedFiles:
    """Files of one commit on GitHub. `files` maps a path in the repository's `folder` to its SHA-256."""

    repository: str
    commit: str
    folder: str
    files: dict[str, str]


@dataclass(frozen=True)
class PublicSet(PinnedFiles):
    """A public wake, with its source and conditions. `anisotropy` is its inflow's I0/TI.

    Sets of one `site` are left out of a fit together. A set that names none is a site of its own.
    `in_default_fit` says whether the coupled wake's default constants were fitted to it.
    """

    title: str
    short_title: str  # for the head of a column
    credit: str
    licence: str
    ct: float
    ti: float
    anisotropy: float
    caveats: tuple[str, ...]
    site: str = ""
    has_turbulence: bool = True
    in_default_fit: bool = True


_ARCS = "Each profile is an arc about the turbine, taken as a line: its ends lie nearer than its stated x."
_DTU_CAVEATS = (
    "It has mean velocities only, from one hour of an actuator-disk simulation with EllipSys3D.",
    _ARCS,
)
_dtu_set = partial(
    PublicSet,
    credit="DTU Wind Energy, PyWake validation data; van der Laan et al. (2015), Wind Energy 18, 889–907, "
    "doi:10.1002/we.1736",
    licence="MIT, © 2018 TOPFARM",
    anisotropy=1.28,
    repository="DTUWindEnergy/PyWake",
    commit="1480e56dfee7de647a03224c5f5578c288f89cec",
    folder="py_wake/validation/data",
    has_turbulence=False,
)
_HIGH_TI_CAVEATS = (
    "The values are digitised from figures, at steps of 2° in the wind's direction, or 0.26 D at 7.5 D.",
    "The intensity is taken as √(2k/3)/U0. That it is divided by U0 is not verified.",
    "The background TKE is the mean of the flanks at 5 and 7.5 D, and is extrapolated to 2.5 D.",
    _ARCS,
)
_high_ti_set = partial(
    PublicSet,
    credit="van der Laan et al. (2015), Wind Energy 18, 889–907, doi:10.1002/we.1736; digitised by ManuelaRC",
    licence="none stated",
    ct=0.79,
    ti=0.128,
    anisotropy=1.28,
    repository="ManuelaRC/TestingOF2312",
    commit="eb2b9369f861cbd831ada6f3afffda290c010a58",
    folder="tutorials/WTG_singleWake/experimentalData",
    site="NREL 5 MW at 13 % TI",
    in_default_fit=False,
)


PUBLIC_SETS = {
    "exawind_les": PublicSet(
        title="LES of the NREL 5 MW turbine",
        short_title="NREL 5 MW LES",
        credit="The ExaWind team (profiles by Lawrence Cheung); Kuhn et al. (2025), Wind Energy 28, e70010, "
        "doi:10.1002/we.70010",
        licence="none stated",
        ct=0.745,
        ti=0.0617,
        anisotropy=1.28,
        repository="Exawind/exawind-benchmarks",
        commit="46f8c887ff4fe9820922d23b23eec7791378e83b",
        folder="amr-wind/actuator_line/NREL5MW_ALM_RIGID/results/HHProfiles_300_900",
        files={
            "XY_wake_ReStress_01.csv": "4c7f0fa3b61766839d9f040e4b940c34680d2ef9b9a32a00491b3b3f0fe2e0fb",
            "XY_wake_ReStress_02.csv": "e2771def92434b6fefd357115913dffc4f135d0b26250610d6c8f32a06f97eca",
            "XY_wake_ReStress_03.csv": "6a52562d1eb59d852a85e7c4724104cfa35973cb96fd21c03a4d29880549b143",
            "XY_wake_ReStress_04.csv": "211e53820ed7694f204efc0babb2eaaff313b2488801ac7a7861867477392f9c",
            "XY_wake_ReStress_05.csv": "752471e5d3feba93f8293e160255e3fbd96202b5203149404a5414263fc45fc5",
            "XY_wake_ReStress_06.csv": "112d9dee4fd5fd67a728fad532cf343e45ad60c5fc97d694f08be20b0ce4c597",
            "XY_wake_ReStress_07.csv": "bc5a372384fecc08b83855cd86a8658d30ae5466f5a96c700d60b4b3f9352295",
            "XY_wake_ReStress_08.csv": "4335f7f39f0b092d2f716c167dd6a0acff6d89274a237a51fdd685ea440b69fb",
            "XY_wake_ReStress_09.csv": "f2748eda67f7f61f72a5ceef81cf65162b9c5c91a4c54a323a5df84a14f788cb",
        },
        caveats=(
            "The flow without the turbine is estimated, as a line through the flanks of each profile. "
            "That leaves errors of up to 0.002 U0² in k_w, which is negative in places.",
            "Against the local inflow on the axis, C_T is 0.70 and TI is 5.6 %.",
            "Only resolved stresses are included, and the mesh coarsens at 5 D, where k_w drops.",
            "The rows are interpolated from samples 0.05 D apart.",
            "The wake is sheared, not axisymmetric, and drifts to y ≈ −0.15 D.",
        ),
    ),
    "mycek_flume_ti03": PublicSet(
        title="Tidal turbine in a flume",
        short_title="Flume",
        credit="Mycek, Gaurier, Germain, Pinon & Rivoalen (2014), Renewable Energy 66, 729–746, "
        "doi:10.1016/j.renene.2013.12.036; text files by Emily Browning",
        licence="none stated",
        ct=0.72,
        ti=0.03,
        anisotropy=1.0,
        repository="browniea/Delft3D_verify",
        commit="e7687e4e38bc37ee28e6fd7be6206d12424797c2",
        folder="Data/river/flume_experiment",
        files={
            "Mycek_03TI_vel.txt": "cf0a7a821b876a09cdf3710db487b416d7a4b74570c3e919b35aea07ac6e1e7d",
            "Mycek_03TI_TI.txt": "9cdbf1170371360b1b60f470a595bf087de4a7b02beb4cbbddfd42c799d77295",
        },
        caveats=(
            "The intensity is taken as √(2k/3) over the local speed, which is not verified. "
            "If it is over U0, k is up to 4.5 times larger in the core.",
            "C_T is the setting of a simulation of the experiment, not a measurement.",
            "The background TKE is estimated from the flanks, where blockage raises U to about 1.04 U0.",
            "The values seem to be digitised from figures, and have no uncertainties.",
            "The points are too far apart for the shear layer up to 3 D.",
        ),
    ),
    "baungaard_rans_kefp": PublicSet(
        title="RANS of an actuator disk (k-ε-fP)",
        short_title="RANS",
        credit="Baungaard, Wallin, van der Laan & Kelly (2022), Wind Energy Science 7, 1975–2002, "
        "doi:10.5194/wes-7-1975-2022",
        licence="MIT, © 2025 mchba",
        ct=0.75,
        ti=0.057,
        anisotropy=1.28,
        repository="mchba/actuatorDiskFoam",
        commit="a5a72a6635092be630f00f713ac39c133c19a889",
        folder="examples/single_turbine_kefp",
        files={
            "baungaard2022_kefp_hubheight.nc": (
                "f0676b74a0753f673d77d2b4a7b176f69ae64233240318dedeca161acba33402"
            ),
        },
        caveats=(
            "It comes from a turbulence model, which may itself differ from a real wake.",
            "C_T comes from a rerun of the case, and is not verified against the paper.",
            "The dissipation includes its ambient part.",
            "The points are D/8 apart, coarse for the near wake, and none lies on the axis.",
            "The inflow is sheared, so the wake is not axisymmetric.",
        ),
    ),
    "nibe_field": PublicSet(
        title="Met masts behind the Nibe turbine",
        short_title="Nibe masts",
        credit="Digitised and published by the QUEST lab, IISc; the measurements are probably those of "
        "Taylor (1990)",
        licence="MIT, © 2024 azharctp/QUEST_lab",
        ct=0.89,
        ti=0.0713,
        anisotropy=1.28,
        repository="quest-lab-iisc/PINN_WakeTurbulenceModel",
        commit="ba24b6c9f248feba9e4cc9dd0cec4633beb3e995",
        folder="3D_Turbulent_wake_simulation/Nibe_case/Data",
        files={
            "Velocity/25D.csv": "acdeab12adf398e13ae0bb26771df780b238c07a7d887376a548cb8c77fec719",
            "Velocity/4D.csv": "de51ba27e24f1e75fe8d4584b74ce095d771b1ad341efe1e8f34cb30f40d34fb",
            "Velocity/75D.csv": "75e31ca33c268f5a80cae74d999e7c4749cea69466433cc4074587cb84d3a839",
            "TI/25DK.csv": "44b4d05bb5d90874a13b3a664e7030f72e4dac0232c2099dbad44f596faced18",
            "TI/4DK.csv": "770ea1006942e3cd9869605db0be2aaf3be6a419096e14785acc47cc9a6b178a",
            "TI/75DK.csv": "6c3309a9758457e13db681119a91f59150393fcbdddb71226f2caff2f21f0082",
        },
        caveats=(
            "The values are digitised from figures. Their origin is not verified, and the licence is the "
            "digitiser's.",
            "At 4 D the flow outside the wake is 1.045 U0 and the momentum gives C_T = 0.37: trust only "
            "the turbulence there.",
            "C_T is disputed: 0.89 in PyWake's validation report, 0.82 in this repository.",
            "The intensity is assumed to be σ_u/U0, k_w to be its added square over 0.93², and TI the "
            "ambient σ_u/U0 over 1.28.",
            "The background is estimated, as one line through the flanks, and is off by 0.0017 U0² (r.m.s.).",
            "The points are means over bins of wind direction, whose uncertainty widens and flattens the "
            "profiles.",
            "The stations are those of the files' names; a figure in the repository calls them 2.5, 5.5 "
            "and 8 D.",
            _ARCS,
        ),
        site="Nibe",
    ),
    "wieringermeer_les": _dtu_set(
        title="LES of a Wieringermeer turbine",
        short_title="Wieringermeer LES",
        ct=0.63,
        ti=0.08,
        files={
            "Wieringermeer-West_LES_2p5D.dat": (
                "998370438d7a743ec1ca04c0909bd88255ec920e947aa5d076655177fec648df"
            ),
            "Wieringermeer-West_LES_3p5D.dat": (
                "a09fc50cd186656f3ea3ff2ae44c499dc840416432e29dddf3c4b4b806b8e117"
            ),
            "Wieringermeer-West_LES_7p5D.dat": (
                "ae842a42b70cdcc1d930fa903f031e51579269b781fb00077736e5f16cae4a28"
            ),
        },
        caveats=_DTU_CAVEATS,
    ),
    "nibe_les": _dtu_set(
        title="LES of the Nibe turbine",
        short_title="Nibe LES",
        ct=0.89,
        ti=0.08,
        files={
            "Nibe_LES_2p5D.dat": "dcfbd5e8f84af46095452f5f74b729126d2c322cecb8887fe5c53baa6e99979d",
            "Nibe_LES_4D.dat": "b8cf323fcb4bc7e679edd3e6846bb60d758900aa15dae8627407a953e9ac00bd",
            "Nibe_LES_7p5D.dat": "0d1f95307c4ca33df4108341a943b7bea2105070dda42a1c6b32785530600eca",
        },
        caveats=_DTU_CAVEATS,
        site="Nibe",
    ),
    "nordtank_les": _dtu_set(
        title="LES of the Nordtank 500 turbine",
        short_title="Nordtank LES",
        ct=0.7,
        ti=0.112,
        files={
            "Nordtank-500_LES_1D.dat": "787f1c9ee1e3fd2e07cf3db28081250e9195ec789e44108ec3c11aa23d0502b2",
            "Nordtank-500_LES_2D.dat": "065f4810be112abf0455ee4dc236f56432b8e38d90c45a3f150109bad683db4e",
            "Nordtank-500_LES_3D.dat": "7de596307fdf366a4d848680020f3b5b37d964fabce9877ced816a701dc9959e",
            "Nordtank-500_LES_4D.dat": "942a542b1518fd1f731f49076684c5b6f60d607f5c14c4506b75815ba62fa9a2",
            "Nordtank-500_LES_5D.dat": "f1905bf8400cd1236629629ec4be956aacb23f6039ab6444ea7fdf5617c29e50",
            "Nordtank-500_LES_7p5D.dat": "ad0b751bfd7ccdb776386bae0f7f71d9ec817c7aff105e0c9c38fd2fd89d4f43",
        },
        caveats=(
            *_DTU_CAVEATS,
            "The lidar files of this site give a streamwise intensity of 17 %, and the report 14 %.",
        ),
    ),
    "nrel5mw_les_ti04": _dtu_set(
        title="LES of the NREL 5 MW turbine at low TI",
        short_title="Low-TI LES",
        ct=0.79,
        ti=0.04,
        files={
            "NREL-5MW_TIlow_LES_2p5D.dat": "e2a08baca07914b9bbf5b17c6eeef929cf60ecf4a8c058386fdefac79b02a62b",
            "NREL-5MW_TIlow_LES_5D.dat": "84b7a12c87b347bccf96a5c440b0908d168470c711e7441bc7111a5111621fa9",
            "NREL-5MW_TIlow_LES_7p5D.dat": "41413ac32f4a817b1e2ecd3f8c4f46ed2761c8ef5299566024c92352e4f86511",
        },
        caveats=_DTU_CAVEATS,
    ),
    "nrel5mw_les_ti13": _high_ti_set(
        title="LES of the NREL 5 MW turbine at high TI",
        short_title="High-TI LES",
        files={
            "expData_Laan_NREL_U_HighTI_2-5D_LES.csv": (
                "38daa406cd2f42939179dc9880599a9d21beff6f0b7a6ac93e4d888e01ebd9f6"
            ),
            "expData_Laan_NREL_U_HighTI_5D_LES.csv": (
                "85553b48dae7c019f4069bd876bb5358bc05cbd8b450f873244593d7de19216b"
            ),
            "expData_Laan_NREL_U_HighTI_7-5D_LES.csv": (
                "387ab57ea0f5057f730687d7d3c443690bcd5ecb64065ff79f41d1eedbbae343"
            ),
            "expData_Laan_NREL_TI_HighTI_2-5D_LES.csv": (
                "6734d91ff07b57d9604b342b4e7e635ea262891baa75820d758f2600456b37d5"
            ),
            "expData_Laan_NREL_TI_HighTI_5D_LES.csv": (
                "0d8aad030732aef5a6df2b61d42fa3d4c505740c374dff12b35e1c3e526daee7"
            ),
            "expData_Laan_NREL_TI_HighTI_7-5D_LES.csv": (
                "8756bccbf1e78b0f274ae9fe6d75c814212c6b9e55f51df73f870f50ff9a6560"
            ),
        },
        caveats=(
            "The ambient turbulence of this one-hour simulation decays, to 11.2 % at 7.5 D, and the flanks "
            "have not levelled off: allow ±0.002 U0² in k_w.",
            *_HIGH_TI_CAVEATS,
        ),
    ),
    "nrel5mw_rans_kefp_ti13": _high_ti_set(
        title="RANS of the NREL 5 MW turbine at high TI (k-ε-fP)",
        short_title="High-TI RANS",
        files={
            "expData_Laan_NREL_U_HighTI_2-5D_FP.csv": (
                "4ec9a4ca3a6e845fac3b2bc6d935139fe632fcb77d1bc0500fd52ff3f3589db6"
            ),
            "expData_Laan_NREL_U_HighTI_5D_FP.csv": (
                "4a0c83c21d7d7c048d1da866c3382978b5640d6aeab882d0882a755de8550e5f"
            ),
            "expData_Laan_NREL_U_HighTI_7-5D_FP.csv": (
                "7645f15bf3a9b90bc30ab3863561ba9a1a43cf4f10c53380373b9ffd46a3f40d"
            ),
            "expData_Laan_NREL_TI_HighTI_2-5D_FP.csv": (
                "591596835d5e87145047094874b897b78677f147e1e7c5038a7525ae032ac884"
            ),
            "expData_Laan_NREL_TI_HighTI_5D_FP.csv": (
                "5fdb784e38686c549340fa80cd26750f8d3547b6211f2659f76e17ac795cf81a"
            ),
            "expData_Laan_NREL_TI_HighTI_7-5D_FP.csv": (
                "e4c29ae2827886c668fc2eb2171a4611edcd0af1c49306f52e9cff55cb139a2e"
            ),
        },
        caveats=(
            "It comes from a turbulence model. At 7.5 D its k_w is about twice that of the LES of this case.",
            *_HIGH_TI_CAVEATS,
        ),
    ),
}


def site_of(name: str) -> str:
    """Return a public set's site. The sets of one site are left out of a fit together."""
    return PUBLIC_SETS[name].site or PUBLIC_SETS[name].short_title


def credit_of(name: str) -> str:
    """Return who made the public set of this name, or an empty string for other data."""
    return PUBLIC_SETS[name].credit if name in PUBLIC_SETS else ""


def credited(name: str) -> str:
    return f"{name} ({credit_of(name)})" if credit_of(name) else name
