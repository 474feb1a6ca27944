"""`fluemeter calibrate`: guided zero, span and check, a cell's data, and the history."""

import json
import re
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import click

from fluemeter.instrument.place import HOTTEST_ROOM_C
from fluemeter.instrument.setup import DAY_S
from fluemeter.sensing import calibration
from fluemeter_host.client import Client, LinkError, Refused, port_option
from fluemeter_host.commands._status import (
    CELL_NAMES,
    POLL_S,
    clock_text,
    echo_table,
    local_time,
    progress_line,
    set_clock,
    settled_status,
)
from fluemeter_host.errors import UserError

_ACTIVITIES = ("calibrate", "check")
_POINT = re.compile(r"([+-]?\d+(?:\.\d+)?):([+-]?\d*\.?\d+)")


def _curve(context: click.Context, option: click.Parameter, text: str | None) -> list[list[float]] | None:
    if text is None:
        return None
    points = [_POINT.fullmatch(point) for point in re.split(r"[,;\s]+", text.strip())]
    if not all(points):
        raise click.BadParameter("write °C:VALUE pairs with decimal points, as in 0:0.8,20:1,40:1.12.")
    return sorted([float(point[1]), float(point[2])] for point in points if point)


@click.command()
@click.argument("cell", required=False, type=click.Choice(tuple(CELL_NAMES), case_sensitive=False))
@click.argument(
    "step", required=False, type=click.Choice(("zero", "span", "check", "new-cell"), case_sensitive=False)
)
@port_option
@click.option(
    "--gas",
    type=float,
    metavar="N",
    help="The span gas in ppm; for O2 in %. Left out, an O2 span is in air and a check in nitrogen.",
)
@click.option("--span-curve", callback=_curve, metavar="°C:X,...", help="Output as a share of that at 20 °C.")
@click.option(
    "--zero-curve", callback=_curve, metavar="°C:PPM,...", help="Baseline shift from that at 20 °C."
)
@click.option(
    "--cross", type=float, metavar="X", help="ppm that the cell reads for each ppm of the other gas."
)
@click.option("--t90", "t90_s", type=float, metavar="SECONDS", help="The response time. A span learns it.")
@click.option("--yes", is_flag=True, help="Do not ask: the gas is already flowing.")
@click.option("--json", "as_json", is_flag=True, help="Print the calibration as JSON at the end.")
def command(
    cell: str | None,
    step: str | None,
    port: str | None,
    gas: float | None,
    yes: bool,
    as_json: bool,
    **data: Any,
) -> None:
    """Zero, span or check a cell with bottled gas.

    Start with the probe in fresh air. The instrument waits for a steady signal, refuses an implausible
    one, and keeps the values as found and as left. A check changes nothing, and ends with exit
    status 1 if it fails. Span gas is poisonous: vent it outdoors.

    \b
    fluemeter calibrate                       show the calibration and its history
    fluemeter calibrate co --gas 100          zero in clean air, then span
    fluemeter calibrate no span --gas 50      one step only
    fluemeter calibrate co check --gas 100    check in fresh air, then against the bottle
    fluemeter calibrate co new-cell           forget the old cell, after replacing it
    fluemeter calibrate co --cross 0.04 --span-curve 0:0.8,20:1,40:1.12
    """
    fields = {field: value for field, value in data.items() if value is not None}
    steps = [step] if step else ["zero", "span"] if gas is not None else []
    if cell == "o2" and not step:
        steps = steps[1:]  # its zero needs nitrogen, so that is done only when asked for
    _check_request(cell, steps, gas, fields, yes)
    with Client(port) as client:
        if cell and step == "new-cell":
            _forget_cell(client, cell, yes)
            steps = []
        for field, value in fields.items():
            client.command(f"cal {cell} {field} {json.dumps(value, separators=(',', ':'))}")
            click.echo(f"Set {field} of the {CELL_NAMES[cell or '']} cell.", err=True)
        rezero = bool(fields.keys() - {"t90_s"})
        if rezero and not steps:
            click.echo("Zero the instrument in fresh air before measuring.", err=True)
        if steps:
            _prepare(client, rezero)
        for name in steps:
            words = f"calibrate {cell} {name}" + (f" {gas:g}" if name == "span" and gas else "")
            result = _run_step(client, f"check {cell} {gas or 0:g}" if name == "check" else words, yes)
            click.echo(_outcome(result), err=as_json)
        document = client.command("cal")
    if as_json:
        click.echo(json.dumps(document, indent=2))
    elif not steps:
        _show(document, [cell] if cell else list(CELL_NAMES))


def _check_request(cell: str | None, steps: list[str], gas: float | None, fields: dict, yes: bool) -> None:
    if cell is None and (steps or fields):
        raise click.UsageError("Name the cell first: o2, co or no.")
    takes_gas = "span" in steps or "check" in steps
    if takes_gas and gas is None and cell != "o2":
        raise click.UsageError("Give the strength on the bottle's certificate, as in --gas 100.")
    if gas is not None and (not takes_gas or not 0 < gas < 1e6):
        raise click.UsageError("--gas is the strength of a span gas, above 0.")
    if yes and "check" in steps:
        raise click.UsageError("A check begins in fresh air and then asks for the gas, so it takes no --yes.")
    if yes and len(steps) > 1:
        raise click.UsageError(
            "The gas must be changed between zero and span, so --yes takes one step at a time."
        )
    try:
        calibration.checked({cell: fields} if cell else {})
    except ValueError as error:
        raise UserError(f"{error}. Nothing was changed.") from None


def _wait_for_user(question: str, yes: bool) -> None:
    if yes:
        return
    click.echo(question, err=True, nl=False)
    answer = sys.stdin.readline()
    if not answer:
        click.echo(err=True)
        raise UserError("there is nobody to ask. Run this in a terminal, or add --yes.")
    if answer.strip().lower() not in ("", "y", "yes", "ok"):
        raise UserError("cancelled. This step changed nothing.")


def _forget_cell(client: Client, cell: str, yes: bool) -> None:
    _wait_for_user(f"This forgets the {CELL_NAMES[cell]} cell's span. Enter goes on, Ctrl-C stops: ", yes)
    defaults: Mapping[str, Any] = calibration.checked({})
    # The sensitivity goes first, so that a pulled cable leaves the cell uncalibrated and not half so.
    fields = (
        ("air_mv", "new_air_mv", "offset_mv") if cell == "o2" else ("na_per_ppm", "new_na_per_ppm", "zero_na")
    )
    for field in (*fields, "time_s"):
        client.command(f"cal {cell} {field} {json.dumps(defaults[cell][field])}")
    span = "span" if cell == "o2" else "--gas PPM"
    click.echo(f"Let the new cell settle, then run 'fluemeter calibrate {cell} {span}'.", err=True)


def _prepare(client: Client, rezero: bool) -> None:
    with suppress(Refused):  # nothing has been started
        running = client.command("activity")
        if not running["done"] and running["name"] not in _ACTIVITIES:
            raise UserError(
                f"the instrument is busy with '{running['name']}'. Finish or leave that on its keys."
            )
    time_s = client.command("time")["time_s"]
    if time_s is not None and abs(time_s - time.time()) > DAY_S:
        click.echo(f"The calibration is dated by the instrument's clock: {clock_text(time_s)}.", err=True)
    elif time_s is None:
        set_clock(client)
        click.echo("Set the instrument's clock, so that the calibration has a date.", err=True)
    status = client.command("status")
    if status["state"] in ("off", "purging"):
        client.command("on")
    elif rezero:
        client.command("zero")
    settled_status(client)
    # The instrument would refuse it too, but only once the gas is spent.
    if (client.command("read")["flue_temp_c"] or 0) > HOTTEST_ROOM_C:
        raise UserError("the probe is hot. Take it out of the flue and let it cool.")


def _run_step(client: Client, words: str, yes: bool) -> dict[str, Any]:
    status = client.command(f"start {words}")
    began = (status["cell"], status["step"])
    try:
        if status["phase"] == "fresh-air":
            click.echo(status["prompt"], err=True)
        while status["phase"] == "fresh-air":
            time.sleep(POLL_S)
            status = _follow(client, "activity", began)
        if not status["done"]:
            _wait_for_user(f"{status['prompt']} Enter confirms: ", yes)
            status = _follow(client, "confirm", began)
        if not status["done"]:
            click.echo(f"{status['prompt']} This takes from 40 s to 5 min.", err=True)
        with progress_line() as show:
            while not status["done"]:
                show(f"Settling; it reads {_amount(status['reading'], status['cell'])}")
                time.sleep(POLL_S)
                status = _follow(client, "activity", began)
    finally:
        # Left running, it would go on to calibrate against whatever the probe sees next.
        with suppress(Refused, LinkError):
            if client.command("activity")["name"] in _ACTIVITIES:
                client.command("cancel")
    if status["step"] == "check" and not status["accepted"]:
        verb = "failed" if status["verdict"] == "fail" else "could not be made"
        raise UserError(f"the check {verb}{_found(status)}. {status['prompt']}")
    if not status["accepted"]:
        raise UserError(f"the {status['step']} was refused, and the old one stands. {status['prompt']}")
    return status


def _follow(client: Client, text: str, began: tuple[str, str]) -> dict[str, Any]:
    with suppress(Refused):
        status = client.command("activity")
        if (status.get("cell"), status.get("step")) == began:
            return status if text == "activity" else client.command(text)
    raise UserError("the calibration was ended on the instrument. 'fluemeter calibrate' shows what it kept.")


def _amount(value: float | None, cell: str) -> str:
    return "--" if value is None else f"{value:z.2f} %" if cell == "o2" else f"{value:z.1f} ppm"


def _found(check: dict[str, Any]) -> str:
    places = {"air": "in fresh air", "bottle": "in the gas"}
    found = [f"{_amount(each['value'], check['cell'])} {places[each['step']]}" for each in check["checks"]]
    return f": it read {' and '.join(found)}" if found else ""


def _outcome(result: dict[str, Any]) -> str:
    cell = result["cell"]
    if result["step"] == "check":
        return f"{CELL_NAMES[cell]} check passed{_found(result)}."
    return (
        f"{CELL_NAMES[cell]} {result['step']} saved: "
        f"as found {_amount(result['as_found'], cell)}, as left {_amount(result['as_left'], cell)}."
    )


def _show(document: dict[str, Any], cells: list[str]) -> None:
    for cell in cells:
        fields = document[cell]
        key, unit = ("air_mv", "mV in air") if cell == "o2" else ("na_per_ppm", "nA/ppm")
        rows = [("Sensitivity", "from each zero" if cell == "o2" else "not calibrated")]
        if fields[key] is not None:
            new = f" (new: {fields['new_' + key]:.1f})" if fields["new_" + key] else ""
            rows = [
                ("Sensitivity", f"{fields[key]:.1f} {unit}{new}"),
                ("Spanned", local_time(fields["time_s"])),
            ]
        rows.append(
            ("Zero", f"{fields['offset_mv']:z.3f} mV" if cell == "o2" else f"{fields['zero_na']:z.0f} nA")
        )
        for label, field in (("Span curve", "span_curve"), ("Zero curve", "zero_curve")):
            if field in fields:
                rows.append((label, ",".join(f"{temp_c:g}:{value:g}" for temp_c, value in fields[field])))
        rows.append(("Response", f"{fields['t90_s']:g} s to 90 %" if fields.get("t90_s") else "not known"))
        if "cross" in fields:
            rows.append(
                ("Cross", f"{fields['cross']:g} ppm for each ppm of {'NO' if cell == 'co' else 'CO'}")
            )
        click.echo(f"{CELL_NAMES[cell]} cell")
        echo_table(rows, "  ")
        click.echo()
    history = [
        (local_time(entry.get("time_s")), CELL_NAMES[entry["cell"]], str(entry.get("step")))
        + tuple(_amount(entry.get(key), entry["cell"]) for key in ("gas", "as_found", "as_left"))
        for entry in document["history"]
        if entry.get("cell") in cells
    ]
    click.echo("History" if history else "History: none")
    if history:
        echo_table([("When", "Cell", "Step", "Gas", "As found", "As left"), *history], "  ")
