"""The Celery app, which sends work to other machines. Its messages are JSON, and carry no data."""

from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from . import settings
from .backend import UnavailableError

celery = Celery("rainquake", broker=settings.redis_url())
celery.conf.update(
    accept_content=["json"],
    task_ignore_result=True,
    task_default_queue="rainquake",
    worker_prefetch_multiplier=1,
    task_acks_late=True,  # a busy worker then reserves nothing; a repeat finds its job's lease gone
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    broker_connection_timeout=1,
)


def send(task: str, *arguments: Any, expires: float) -> None:
    try:
        with celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            celery.send_task(task, arguments, expires=expires, retry=False, connection=connection)
    except (OperationalError, RedisError, OSError):
        raise UnavailableError from None
