from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.db import transaction
from django.forms import EmailField

from inspections.models import Site
from slewtrack.accounts.invitations import LIFETIME
from slewtrack.accounts.models import Role, User
from slewtrack.accounts.people import password_link, save_person, turn_off_two_factor
from slewtrack.accounts.tokens import issue_token


class Command(BaseCommand):
    help = "Add a person, or change their role. Prints a link that sets a new person's password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--role", required=True, choices=Role.values, type=str.lower)
        parser.add_argument(
            "--site",
            action="append",
            default=[],
            metavar="NAME",
            help="may be repeated; roles at other named sites stay; all sites if none is named",
        )
        parser.add_argument("--name", default="", help="as it should stand in the logbook")
        parser.add_argument("--token", action="store_true", help="print an API token as the last line")
        parser.add_argument(
            "--recover",
            action="store_true",
            help="for someone locked out: activate them, turn two-factor off and print a password link",
        )

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        role, sites = options["role"], _sites(options["site"])
        if role == Role.ADMIN and sites:
            raise CommandError(
                "An administrator manages every site. Leave out --site, or use --role manager."
            )
        email = _email(options["email"])
        if len(options["name"]) > 100:
            raise CommandError("A name may have at most 100 characters. Shorten it.")
        stored = User.objects.filter(email__iexact=email).first()
        if stored and not stored.is_active and not options["recover"]:
            raise CommandError(f"{email} was deactivated. Add --recover to let them back in.")
        held = {each.site: each.role for each in stored.memberships.all()} if stored and sites else {}
        at_sites = held | dict.fromkeys(sites, role)
        try:
            user = save_person(
                None,
                stored,
                email=email,
                name=options["name"] or (stored.name if stored else ""),
                is_active=True,
                everywhere="" if sites else role,
                at_sites=at_sites,
            )
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None

        roles = ", ".join(f"{each} at {site}" for site, each in at_sites.items()) or f"{role} at every site"
        self.stdout.write(f"{'Changed' if stored else 'Added'} {user.email}: {roles}.")
        if options["recover"]:
            turn_off_two_factor(None, user)
        if options["recover"] or not stored:
            self.stdout.write(f"This link sets their password. It works once, for {LIFETIME.days} days:")
            self.stdout.write(f"  {password_link(None, user)}")
        if options["token"]:
            self.stdout.write("Their API token, which is not shown again:")
            self.stdout.write(issue_token(user, "Made by add_user"))


def _email(text: str) -> str:
    try:
        return str(EmailField(max_length=254).clean(text))
    except ValidationError:
        raise CommandError(f"{text!r} is not an email address. Write it like name@example.com.") from None


def _sites(names: list[str]) -> list[Site]:
    known = {site.name.casefold(): site for site in Site.objects.all()}
    for name in names:
        if name.strip().casefold() not in known:
            listed = ", ".join(site.name for site in list(known.values())[:20])
            remedy = (
                f"The sites are: {listed}." if known else "Add it in the pages, or import its rings, first."
            )
            raise CommandError(f"There is no site {name!r}. {remedy}")
    return [known[name.strip().casefold()] for name in names]
