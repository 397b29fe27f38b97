import pytest

from gateway import Gateway


@pytest.fixture
def gateway(clinic, folder, spawn):
    gateway = Gateway(clinic, folder, spawn).start()
    yield gateway
    gateway.stop()
