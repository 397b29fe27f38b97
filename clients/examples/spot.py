#!/usr/bin/python3
"""Recentre the head and print some spots, with nothing but ZeroMQ and protobuf.

    protoc --python_out=. sensord.proto
    ./spot.py [RUNTIME_DIR]
"""
import sys

import zmq

import sensord_pb2

SPOTS = 20
TIMEOUT_MS = 3000


def main(runtime_dir: str = "/run/sensord") -> str | None:
    context = zmq.Context()
    context.setsockopt(zmq.RCVTIMEO, TIMEOUT_MS)
    context.setsockopt(zmq.LINGER, 0)

    control = context.socket(zmq.REQ)
    control.connect(f"ipc://{runtime_dir}/control")
    control.send(sensord_pb2.Request(recentre={}).SerializeToString())
    reply = sensord_pb2.Reply.FromString(control.recv())
    if reply.HasField("error"):
        return f"spot: {reply.error.message}"

    stream = context.socket(zmq.SUB)
    stream.connect(f"ipc://{runtime_dir}/stream")
    stream.subscribe(b"spot")
    for _ in range(SPOTS):
        _topic, payload = stream.recv_multipart()
        event = sensord_pb2.Event.FromString(payload)
        mark = " simulated" if event.quality.simulated else ""
        print(f"{event.spot.x_mm:.1f} {event.spot.y_mm:.1f}{mark}")
    return None


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:2]))
    except zmq.Again:
        sys.exit("spot: sensord does not answer")
