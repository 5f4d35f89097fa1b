from django import template

from slewtrack.accounts.invitations import has_admin

register = template.Library()
register.simple_tag(has_admin)
