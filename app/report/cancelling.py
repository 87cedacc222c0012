"""Stopping a report or an export part of the way."""

from threading import Event

from ...drivers import Cancelled


def stop_if_set(cancel: Event | None) -> None:
    if cancel and cancel.is_set():
        raise Cancelled
