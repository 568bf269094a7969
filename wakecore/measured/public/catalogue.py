"""Where each public set comes from, who made it, and what to beware of."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PublicSet:
    """`files` maps a name in the repository's `folder` to its SHA-256. `anisotropy` is the inflow's I0/TI."""

    title: str
    credit: str
    licence: str
    ct: float
    ti: float
    anisotropy: float
    repository: str
    commit: str
    folder: str
    files: dict[str, str]
    caveats: tuple[str, ...]


PUBLIC_SETS = {
    "exawind_les": PublicSet(
        title="LES of the NREL 5 MW turbine",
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
            "It comes from a turbulence model: to agree with it is not to agree with a real wake.",
            "C_T comes from a rerun of the case, and is not verified against the paper.",
            "The dissipation includes its ambient part.",
            "The points are D/8 apart, coarse for the near wake, and none lies on the axis.",
            "The inflow is sheared, so the wake is not axisymmetric.",
        ),
    ),
}
