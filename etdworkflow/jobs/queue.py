"""The table of jobs, and the leases by which workers share it."""

import secrets
import threading
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Mapped, Session, mapped_column

from etdworkflow.core.clock import Clock
from etdworkflow.core.database import Base, Database, JsonObject, after_commit
from etdworkflow.core.text import shorten

LEASE = timedelta(seconds=30)
_FIRST_RETRY = timedelta(seconds=5)
_LONGEST_RETRY = timedelta(hours=1)
# Jobs of these kinds wait for another server. They go last, so that its silence holds up no bag.
_OUTWARD = "send-"


class Job(Base):
    __tablename__ = "job"

    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    arguments: Mapped[JsonObject]
    queued_at: Mapped[datetime]
    # A lease moves this forward, so the job of a worker that died simply falls due again.
    due_at: Mapped[datetime] = mapped_column(index=True)
    lease: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(default=0)
    error: Mapped[str] = mapped_column(default="")


@dataclass(frozen=True)
class JobRecord:
    id: int
    kind: str
    arguments: JsonObject
    attempts: int
    due_at: datetime
    error: str
    lease: str | None


def _record(job: Job) -> JobRecord:
    return JobRecord(
        job.id, job.kind, job.arguments, job.attempts, job.due_at, job.error, job.lease
    )


class JobQueue:
    def __init__(self, database: Database, clock: Clock) -> None:
        self._database = database
        self._clock = clock
        self.wake = threading.Event()
        """Set when this process queues a job, so that its own worker starts at once."""

    def add(self, db: Session, kind: str, **arguments: object) -> None:
        now = self._clock.now()
        db.add(Job(kind=kind, arguments=arguments, queued_at=now, due_at=now))
        after_commit(db, self.wake.set)

    def take(self) -> JobRecord | None:
        order = Job.kind.startswith(_OUTWARD), Job.due_at, Job.id
        due = select(Job).where(Job.due_at <= self._clock.now()).order_by(*order).limit(1)
        with self._database.reading() as db:  # an idle worker never takes the write lock
            if db.scalar(due) is None:
                return None
        with self._database.writing() as db:
            job = db.scalar(due.with_for_update(skip_locked=True))
            if job is None:
                return None
            job.lease = secrets.token_hex(8)
            job.due_at = self._clock.now() + LEASE
            job.attempts += 1
            return _record(job)

    def renew(self, job: JobRecord) -> None:
        self._update(job, due_at=self._clock.now() + LEASE)

    def finish(self, job: JobRecord) -> None:
        with self._database.writing() as db:
            db.execute(delete(Job).where(Job.id == job.id, Job.lease == job.lease))

    def postpone(self, job: JobRecord, error: str) -> None:
        """Try again later, and never give up: a full disk is emptied some day."""
        wait = min(_FIRST_RETRY * 2 ** min(job.attempts - 1, 16), _LONGEST_RETRY)
        self._update(job, due_at=self._clock.now() + wait, error=shorten(error, 1000), lease=None)

    def failing(self) -> list[JobRecord]:
        with self._database.reading() as db:
            found = db.scalars(select(Job).where(Job.error != "").order_by(Job.id).limit(100))
            return [_record(job) for job in found]

    def retry_failing(self) -> None:
        with self._database.writing() as db:
            waiting = update(Job).where(Job.error != "", Job.lease.is_(None))
            db.execute(waiting.values(due_at=self._clock.now()))
            after_commit(db, self.wake.set)

    def _update(self, job: JobRecord, **values: object) -> None:
        with self._database.writing() as db:
            db.execute(update(Job).where(Job.id == job.id, Job.lease == job.lease).values(values))
