import random
import signal

import pytest
import zmq

import sensord_pb2 as pb
from harness import events, refusal


def laser_is(daemon, on):
    daemon.wait_for("status", lambda event: event.status.laser_on == on)


@pytest.mark.parametrize(
    "frames, code",
    [
        ([b"\xff\xff\xff"], pb.ERROR_CODE_MALFORMED),
        ([b"x" * 300_000], pb.ERROR_CODE_MALFORMED),
        ([b"\x12\x00"] * 9, pb.ERROR_CODE_MALFORMED),
        ([pb.Request(sweep=9).SerializeToString()], pb.ERROR_CODE_MALFORMED),
        ([pb.Request(set_gyro_range_dps=7).SerializeToString()], pb.ERROR_CODE_MALFORMED),
        ([b""], pb.ERROR_CODE_UNKNOWN_COMMAND),
        ([b"\xfa\x7f\x00"], pb.ERROR_CODE_UNKNOWN_COMMAND),
        ([pb.Request(enter_bootloader={}).SerializeToString()], pb.ERROR_CODE_REFUSED),
    ],
)
def test_a_bad_request_gets_an_error_reply(daemon, frames, code):
    daemon.start("--simulate").control.send_multipart(frames)
    error = pb.Reply.FromString(daemon.control.recv()).error
    assert error.code == code and error.message
    assert daemon.ask(id=7, get_status={}).id == 7


def test_random_bytes_all_get_replies(daemon):
    dealer = daemon.start("--simulate").socket(zmq.DEALER, "control")
    rng = random.Random(1)
    for _ in range(2000):
        dealer.send(rng.randbytes(rng.randrange(12)))
        assert pb.Reply.FromString(dealer.recv()).instance_id


def test_recentre_puts_the_spot_at_the_origin(daemon):
    daemon.start("--simulate")
    daemon.wait_for("spot", lambda event: event.spot.x_mm > 300)
    spots = daemon.subscribe("spot")
    next(events(spots))
    daemon.ctl("recentre")
    before = next(events(spots))
    for event in events(spots):
        if abs(event.spot.x_mm - before.spot.x_mm) > 50:
            break
        before = event
    assert abs(event.spot.x_mm) < 5 and abs(event.spot.y_mm) < 5


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL, signal.SIGSTOP])
def test_the_laser_goes_off_when_its_client_ends_or_hangs(daemon, how):
    daemon.start("--simulate").wait_for("spot", lambda event: True)
    client = daemon.client("laser")
    laser_is(daemon, True)
    client.send_signal(how)
    laser_is(daemon, False)


def test_the_gyro_range_is_set_by_configuration_and_by_request(daemon):
    daemon.start("--simulate", config="[head]\ngyro_range_dps = 2000\n")
    daemon.wait_for("status", lambda event: event.status.head.gyro_range_dps == 2000)
    daemon.ctl("range", 250)
    daemon.wait_for("status", lambda event: event.status.head.gyro_range_dps == 250)


def test_a_sweep_is_started_marked_and_ended_by_request(daemon):
    points = events(daemon.start("--simulate", "--speed", 0.2).subscribe("trajectory"))
    next(points)
    assert "no sweep" in refusal("sweep", "end", "--runtime-dir", daemon.dir)
    for word, action in [
        ("start", pb.SWEEP_ACTION_START),
        ("mark", pb.SWEEP_ACTION_MARK),
        ("end", pb.SWEEP_ACTION_END),
    ]:
        daemon.ctl("sweep", word)
        assert next(event for event in points if event.trajectory.action).trajectory.action == action
    assert len(daemon.ask(get_state={}).state.refined.landmarks_mm) == 1
