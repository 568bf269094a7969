"""The public sets of vertical profiles: where each comes from, who made it, and what to beware of."""

from dataclasses import dataclass

from wakecore.measured.public.catalogue import PUBLIC_SETS, PublicSet


@dataclass(frozen=True, kw_only=True)
class VerticalSet(PublicSet):
    """A wake on the vertical plane through the hub, with its inflow's exponent and its hub height [D]."""

    shear: float
    hub_height: float
    in_default_fit: bool = False


_TUNNEL_FILES = {
    "U_00D.txt": "63674580f60ff2e953b6d004ebccc1fcfecfb418faf86efb8175be4478674943",
    "urms_00D.txt": "d67b84dd751a6359b54d81e033744e9358152b8ba39cfcc2a80beae4ab1a880e",
    "U_02D.txt": "f46e32112e9fd5667c7c3d94e193527b6e50534b59c062550b3a47c835266beb",
    "urms_02D.txt": "a38b8baf4b96f9329666c7867646e1f7522e6b5fb8fa782d88f2ac24e9a1806d",
    "U_03D.txt": "3010a35242292fe3f51fc4a02ebde9272db9f05cbc2a14bb37e47f3a9a510587",
    "urms_03D.txt": "cf58766fb4306e0c1354ef114ed0c3e94bf2c4cff29412a93010ac1ec8397037",
    "U_05D.txt": "99dd21a840d9b20035f2f4fcea36b3c41adc6b714be4c8f13d2e99d47293574b",
    "urms_05D.txt": "73162cf459395f50eb78025a391fbbfef0272d3168ad684dc1fdc9e0f8c611ab",
    "U_07D.txt": "e61e4259a971336fdfca912f75556b728595c5ba3c5731d27193ce12a5cbc68d",
    "urms_07D.txt": "5c87d2ece4c1c9318748770299b64b9a75316b81fb34ab83d5a3a686bc0d99d4",
    "U_10D.txt": "a1b7e5dbb8fc72ee0ecf997877ef1001c6b3ec680c25e1f779c69d7a29ad7caf",
    "urms_10D.txt": "b8bacd7aa9e7278450e524467fdce3f86dc64765b2a1ac900630c487e1452772",
    "U_14D.txt": "63a84ff49f45c413ed0ba6cc1b32e1331138efd0b46283a4dce9eb32be8c048a",
    "urms_14D.txt": "f49d509cd89f0f14bb8d0bb009165b4132b3e17a22b4fc8a1f39c5d5606cab44",
}
_LES = PUBLIC_SETS["exawind_les"]
_LES_WAKE_FOLDER = "actuator_line/NREL5MW_ALM_RIGID/results/XZProfiles_300_900"
_LES_WAKE_FILES = {
    "XZ_wake_ReStress_01.csv": "bc9d501804c6eb25bb6f9eaad68ea32180155d7abf989de95e69ce0777abe27c",
    "XZ_wake_ReStress_02.csv": "1576f4dfd2e305bef8165f1938393216610294fab4a4fcb5b48eeeb68f33cb5b",
    "XZ_wake_ReStress_03.csv": "bff97e56404dd3a93d0fdedbc4e333e6d1e528e936496436cba0e1af8af3f947",
    "XZ_wake_ReStress_04.csv": "8d0359ed3e93f5ff9ed32a45b4888951670c45c69c8544b2534a8d73a9bdc82d",
    "XZ_wake_ReStress_05.csv": "c1353bbb1a98592f22524ddd6629c7527cf0ad4d735810ced704f7636c816a8c",
    "XZ_wake_ReStress_06.csv": "3c55b188875b5f62d55ee93eab3518afc2d08202e8b2d3ab7c9d09ed5b9a8992",
    "XZ_wake_ReStress_07.csv": "4f698f39b02389e0195deff467ca5fd32215bd01d473fb5423346a157822c40c",
    "XZ_wake_ReStress_08.csv": "952ec86c6ebff1016c3cabef3fa04286d9161eee106e69816194b8dd149cfd94",
    "XZ_wake_ReStress_09.csv": "8dc6a7427dfcc74593e456081e57fbeb42dbd2be4711b20a21898adfea40022c",
}
_LES_INFLOW_FOLDER = "atmospheric_boundary_layer/convective_abl_nrel5mw/results"
_LES_INFLOW_FILES = {
    "avgprofile_5000s_Uhoriz.csv": "008355fd816f72dfed81ecc8b532c283b825e4458f3604118961a32aee8400cc",
    "avgprofile_5000s_WindDir.csv": "2753452a2e0ace9cc7700cec27c7153f15a59366a538064eaaff94bb61e55711",
    "avgprofile_5000s_uu.csv": "0b97f198ea4bedd3448fb24a1e63a41826092c6bc0b7025f53d13ed966598f81",
    "avgprofile_5000s_vv.csv": "4ae9cc1a0fbd15135b0f05f0a8680630f43d50bec9b06ce9dce99fdee5e18a8d",
    "avgprofile_5000s_ww.csv": "e4c16bc2939c6f05121d602c5775001a797955f6d36471f405899f8ad2469fea",
}

VERTICAL_SETS = {
    "chamorro_tunnel": VerticalSet(
        title="Miniature turbine in a wind tunnel’s boundary layer",
        short_title="Wind tunnel",
        credit="L. P. Chamorro and F. Porté-Agel, St. Anthony Falls Laboratory; published as test case 9 of "
        "VFS-Wind, whose manual cites their 2009 paper in Boundary-Layer Meteorol. 132, 129–149",
        licence="GPL-2.0 for the repository, and none stated for the data",
        ct=0.5,
        ti=0.0602,
        anisotropy=1.28,
        shear=0.157,
        hub_height=0.833,
        repository="SAFL-CFD-Lab/VFS-Wind",
        commit="041aae82c46e87d8e6532226fd10b443241cd1d0",
        folder="Instructional_Cases/Test_09_ModelWindTurbine/TSR4/expData",
        files=_TUNNEL_FILES,
        caveats=(
            "Only the streamwise variance was measured. k_w is taken as its increase over 0.93², and TI as "
            "the inflow's streamwise intensity of 7.7 % over 1.28.",
            "C_T is not stated. It is estimated from the deficit's momentum as 0.5 ± 0.05, with the nacelle.",
            "The values are digitised from figures, and have no uncertainties. They seem to be those of the "
            "authors' 2010 paper, which is not verified.",
            "One inflow profile serves all stations, although the boundary layer may grow over 14 D.",
            "The rotor is small and slow, with a large nacelle and a tower, so its near wake is deep.",
            "Ishihara & Qian probably compared their model with this experiment, which is not verified.",
        ),
    ),
    "exawind_les_vertical": VerticalSet(
        title="LES of the NREL 5 MW turbine, vertical profiles",
        short_title=_LES.short_title,
        credit=_LES.credit,
        licence=_LES.licence,
        ct=_LES.ct,
        ti=_LES.ti,
        anisotropy=1.313,  # The precursor has a streamwise intensity of 8.1 %.
        shear=0.095,
        hub_height=0.714,
        repository=_LES.repository,
        commit=_LES.commit,
        folder="amr-wind",
        files={f"{_LES_WAKE_FOLDER}/{name}": digest for name, digest in _LES_WAKE_FILES.items()}
        | {f"{_LES_INFLOW_FOLDER}/{name}": digest for name, digest in _LES_INFLOW_FILES.items()},
        caveats=(
            "It is the same run as exawind_les, to which the coupled wake's two constants were fitted among "
            "other sets. So it is no blind test of them.",
            "The background is the mean of the precursor simulation, not a run without the turbine. Allow "
            "±0.001 U0² in k_w, and more below the hub.",
            "The precursor's coarser cells resolve less k near the ground, so k_w is unreliable below "
            "z = −0.55 D.",
            "Only resolved stresses are included, and the mesh coarsens at 5 D. The rows are interpolated "
            "from samples 0.05 D apart.",
            "The wake drifts off this plane, to y ≈ −0.15 D. From 6 D on, the profiles end inside it.",
        ),
    ),
}
