def test_serve_itself_mails_an_at_limit_alert_and_only_once_across_a_restart(embedded, smtp_server):
    embedded.seed()
    server = embedded.installation.serve()
    assert embedded.measure(server)

    mail = smtp_server.wait_for("Wear at the limit on R-1")
    assert mail["To"] == "manager@example.com"
    for kind in ("plain", "html"):
        assert f"{server.url}/rings/1/" in mail.get_body([kind]).get_content()
    embedded.wait_for_a_sweep()
    assert server.stop() == 0

    server = embedded.installation.serve()
    embedded.wait_for_a_sweep()
    embedded.installation.run("remind")
    assert len(smtp_server.messages) == embedded.count("message") == 1
    assert "Traceback" not in server.output
