import asyncio
import re
from collections import Counter

import httpx

from tests.plugins.waiting import free_port, wait_until

# One process for each worker, where production's four would each fork as many again.
WORKER = ("worker", "--pool", "solo", "--without-mingle", "--without-gossip", "--loglevel", "INFO")


def deliveries(smtp_server):
    return Counter(mail["Message-ID"].strip() for mail in smtp_server.messages)


def start_workers(rig, count, *options):
    workers = [rig.installation.celery(*WORKER, "--hostname", f"{n}@test", *options) for n in range(count)]
    for worker in workers:
        worker.wait_for("ready.")
    return workers


def test_four_senders_racing_for_1000_messages_send_each_once(rig, smtp_server):
    """`remind` does not wait for its turn as workers do, so here the leases alone keep the four apart."""
    rig.seed(messages=1000)
    rig.installation.env["DJANGO_SETTINGS_MODULE"] = "tests.faults.patient"
    smtp_server.hanging = True
    racers = [rig.installation.start("remind") for _ in range(4)]
    wait_until(lambda: smtp_server.attempts == 4, "all four to hold a message")
    smtp_server.hanging = False
    assert [racer.popen.wait(600) for racer in racers] == [0] * 4
    assert deliveries(smtp_server) == Counter(rig.column("SELECT message_id FROM inspections_message"))
    assert sum(int(re.search(r"sent: (\d+)", racer.output)[1]) for racer in racers) == 1000


def test_four_celery_workers_send_1000_messages_once_each(production, smtp_server):
    production.seed(messages=1000)
    workers = start_workers(production, 4)
    for _ in range(2):  # a second beat, started by mistake, does no harm
        production.installation.celery("beat")
    production.wait_for_messages("sent", 1000)
    assert deliveries(smtp_server) == Counter(production.column("SELECT message_id FROM inspections_message"))
    assert not any("Traceback" in worker.output for worker in workers)


def test_a_worker_killed_mid_batch_loses_nothing_and_repeats_one_message_id(production, smtp_server):
    production.seed(messages=30)
    accept = smtp_server.handle_DATA

    async def accept_the_tenth_but_never_say_so(*arguments):
        reply = await accept(*arguments)
        if len(smtp_server.messages) == 10:
            await asyncio.Event().wait()
        return reply

    smtp_server.handle_DATA = accept_the_tenth_but_never_say_so
    (doomed,) = start_workers(production, 1)
    production.installation.celery("beat")
    wait_until(lambda: len(smtp_server.messages) == 10, "the tenth message")
    doomed.kill()
    assert production.count("message", "state = 'sent'") == 9

    def let_a_minute_pass(table, column):
        with production.connect() as database:
            database.execute(f"UPDATE inspections_{table} SET {column} = {column} - interval '1 minute'")

    let_a_minute_pass("job", "held_until")
    start_workers(production, 1)
    wait_until(lambda: production.count("message", "state = 'sent'") >= 29, "the rest of the batch")
    let_a_minute_pass("message", "leased_until")
    production.wait_for_messages("sent", 30)
    expected = Counter(production.column("SELECT message_id FROM inspections_message"))
    expected[smtp_server.messages[9]["Message-ID"].strip()] += 1
    assert deliveries(smtp_server) == expected


def test_records_are_saved_and_alerts_mailed_although_redis_is_stopped_or_flushed(
    production, redis_server, smtp_server
):
    production.seed(rings=2)
    address = f"127.0.0.1:{free_port()}"
    gunicorn = ("-m", "gunicorn", "slewtrack.wsgi", "--bind", address, "--no-control-socket")
    web = production.installation.spawn(production.installation.command[0], *gunicorn)
    worker = production.installation.celery("worker", "--concurrency", "2")
    beat = production.installation.celery("beat")
    web.wait_until_healthy(f"http://{address}")
    production.wait_for_a_sweep()

    redis_server.stop()
    assert production.measure(web, 1)
    assert (
        httpx.get(f"{web.url}/monitor", trust_env=False, timeout=60).json()["checks"]["broker"] == "failing"
    )
    wait_until(lambda: re.search("ERROR|WARNING", beat.output), "beat to miss Redis")
    redis_server.start()
    smtp_server.wait_for("Wear at the limit on R-1")

    assert production.measure(web, 2)
    redis_server.flush()
    smtp_server.wait_for("Wear at the limit on R-2")
    production.wait_for_a_sweep()
    assert len(smtp_server.messages) == 2
    assert worker.popen.poll() is beat.popen.poll() is None
    production.audit()
