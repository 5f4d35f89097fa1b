import httpx

from tests.plugins.waiting import wait_until


def mail_check(server):
    return httpx.get(f"{server.url}/monitor", trust_env=False, timeout=60).json()["checks"]["mail"]


def test_alerts_outlast_a_mail_server_that_is_down_or_answers_451_or_550(embedded, smtp_server):
    embedded.seed(rings=3)
    server = embedded.installation.serve()

    smtp_server.stop()
    assert embedded.measure(server, 1)
    wait_until(lambda: mail_check(server) == "failing", "the monitor to show the fault")
    smtp_server.start()
    embedded.wait_for_messages("sent", 1)

    smtp_server.reply = "451 Try later"
    assert embedded.measure(server, 2)
    wait_until(lambda: embedded.count("message", "state = 'waiting' AND reason LIKE '%451%'"), "a back-off")
    smtp_server.reply = "250 OK"
    embedded.installation.run("remind")
    embedded.wait_for_messages("sent", 2)

    smtp_server.reply = "550 No such user"
    assert embedded.measure(server, 3)
    embedded.wait_for_messages("refused", 1)
    assert mail_check(server) == "refused"
    smtp_server.reply = "250 OK"
    embedded.post(server, "/outbox/", "manager")
    embedded.wait_for_messages("sent", 3)

    assert [mail["Subject"][-3:] for mail in smtp_server.messages] == ["R-1", "R-2", "R-3"]
    assert mail_check(server) == "ok"
    embedded.audit()


def test_a_hanging_mail_server_holds_one_worker_while_saving_and_the_sweep_go_on(embedded, smtp_server):
    embedded.seed(rings=2, messages=8)  # more than there are workers
    smtp_server.hanging = True
    server = embedded.installation.serve()
    wait_until(lambda: smtp_server.attempts, "an attempt")
    assert embedded.measure(server)
    embedded.wait_for_a_sweep()
    wait_until(lambda: embedded.count("message") == 9, "the alert to reach the outbox")
    assert embedded.count("message", "leased_until IS NOT NULL") <= 1
    smtp_server.hanging = False
    smtp_server.wait_for("Wear at the limit on R-1")


def test_sending_times_out_and_remind_tries_again_at_once(embedded, smtp_server):
    embedded.seed(messages=1)
    embedded.installation.env["DJANGO_SETTINGS_MODULE"] = "tests.faults.impatient"
    smtp_server.hanging, smtp_server.reply = True, "451 Too late"
    assert "no answer within 4 seconds" in embedded.installation.run("remind").stderr
    smtp_server.stop()
    smtp_server.hanging, smtp_server.reply = False, "250 OK"
    smtp_server.start()
    del embedded.installation.env["DJANGO_SETTINGS_MODULE"]
    assert "Messages sent: 1" in embedded.installation.run("remind").stdout
    assert len(smtp_server.messages) == 1
