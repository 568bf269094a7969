import subprocess
import sys

NAMES = (
    "solver",
    "coupled",
    "shear",
    "page",
    "explorer",
    "classroom",
    "heavy_work",
    "reading",
    "fit",
    "studies",
    "farm",
    "site",
    "release",
)

unknown = set(sys.argv[1:]) - set(NAMES)
if unknown:
    sys.exit(f"no benchmark named {', '.join(unknown)}: choose from {', '.join(NAMES)}")
missed = []
for name in sys.argv[1:] or NAMES:
    print(f"\n== {name}", flush=True)
    # A process each, so that none inherits another's caches or threads.
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
        missed.append(name)
sys.exit(f"\nMissed or failed: {', '.join(missed)}" if missed else 0)
