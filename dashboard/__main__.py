"""The entry point of `wakecore-dashboard`."""

from dashboard.server.memory import restart_with_system_allocator


def main() -> None:
    restart_with_system_allocator()  # before the slow imports, which would be made twice
    from dashboard.server.command import app
    from wakecore.cli.running import run

    run(app, "wakecore-dashboard")


if __name__ == "__main__":
    main()
