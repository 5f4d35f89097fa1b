import datetime
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
import inspections.models.logbook
import slewtrack.accounts.models
import uuid
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0002_cache_table'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='DigestDay',
            fields=[
                ('user', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='digest_day', serialize=False, to=settings.AUTH_USER_MODEL)),
                ('checked_on', models.DateField(null=True)),
                ('written_on', models.DateField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='Job',
            fields=[
                ('name', models.CharField(choices=[('sweep', 'Sweep'), ('writing', 'Writing'), ('delivery', 'Delivery')], max_length=20, primary_key=True, serialize=False)),
                ('holder', models.UUIDField(null=True)),
                ('held_until', models.DateTimeField(null=True)),
                ('succeeded_at', models.DateTimeField(null=True)),
                ('failed_at', models.DateTimeField(null=True)),
                ('failures', models.PositiveIntegerField(default=0)),
                ('error', models.CharField(blank=True, max_length=500)),
            ],
        ),
        migrations.CreateModel(
            name='CalendarLink',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sha256', models.CharField(editable=False, max_length=64, unique=True)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ('user', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='calendar_link', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Import',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('started_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('state', models.CharField(choices=[('checking', 'Being checked'), ('refused', 'Needs attention'), ('ready', 'Ready to import'), ('storing', 'Being imported'), ('stored', 'Imported'), ('undoing', 'Being undone'), ('undone', 'Undone')], default='stored', max_length=10)),
                ('files', models.JSONField(default=list)),
                ('report', models.JSONField(default=dict)),
                ('claimed_at', models.DateTimeField(null=True)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('started_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('undone_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='ImportMapping',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('columns', models.JSONField(default=dict)),
                ('tasks', models.JSONField(default=dict)),
                ('user', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Machine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('model', models.CharField(blank=True, max_length=100, verbose_name='make and model')),
                ('serial_number', models.CharField(blank=True, max_length=100, verbose_name='serial number')),
                ('has_meter', models.BooleanField(default=True, verbose_name='has an hour meter')),
                ('planned_hours_a_week', models.DecimalField(blank=True, decimal_places=1, help_text='Stands in for usage until the meter has been read a week apart, or if there is no meter.', max_digits=4, null=True, validators=[django.core.validators.MinValueValidator(Decimal('0.1')), django.core.validators.MaxValueValidator(168)], verbose_name='planned hours a week')),
                ('retired_on', models.DateField(blank=True, null=True, verbose_name='retired on')),
                ('notes', models.TextField(blank=True, validators=[django.core.validators.MaxLengthValidator(10000)], verbose_name='notes')),
                ('technician', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='machines', to=settings.AUTH_USER_MODEL, verbose_name='assigned technician')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='Record',
            fields=[
                ('id', models.UUIDField(default=inspections.models.logbook.new_record_id, primary_key=True, serialize=False)),
                ('task', models.CharField(choices=[('tilting', 'Tilting clearance'), ('depression', 'Depression'), ('bolts', 'Bolt check'), ('lubrication', 'Greasing'), ('seals', 'Seal check'), ('finding', 'Finding'), ('backlash', 'Backlash'), ('commissioning', 'Commissioning'), ('meter', 'Meter reading'), ('meter replaced', 'Meter replaced'), ('washed', 'Washed'), ('laid up', 'Laid up'), ('back in service', 'Back in service'), ('base accepted', 'Base accepted'), ('as-new clearance', 'As-new clearance'), ('finding closed', 'Finding closed'), ('reviewed', 'Reviewed'), ('void', 'Void')], max_length=20, verbose_name='task')),
                ('date', models.DateField(verbose_name='date')),
                ('time', models.TimeField(blank=True, null=True, verbose_name='time')),
                ('meter', models.DecimalField(blank=True, decimal_places=1, max_digits=8, null=True, verbose_name='meter')),
                ('result', models.CharField(blank=True, choices=[('baseline', 'New base'), ('ok', 'OK'), ('retightened', 'Retightened, none loose'), ('loose', 'Loose'), ('replaced', 'Replaced'), ('raceway', 'Raceway only'), ('gear', 'Gear only'), ('seal', 'Damaged seal'), ('noise', 'Noise'), ('binding', 'Binding'), ('metal', 'Metal in the grease'), ('crack', 'Crack'), ('teeth', 'Damaged teeth'), ('pressure wash', 'Pressure wash'), ('other', 'Other'), ('accepted', 'Accepted'), ('meter rejected', 'Accepted without its meter reading')], max_length=20, verbose_name='result')),
                ('unit', models.CharField(blank=True, choices=[('mm', 'mm'), ('in', 'in'), ('thou', 'thou')], max_length=4, verbose_name='unit')),
                ('points', models.JSONField(blank=True, null=True, verbose_name='points')),
                ('test_load', models.DecimalField(blank=True, decimal_places=3, max_digits=12, null=True, verbose_name='test load')),
                ('test_load_unit', models.CharField(blank=True, choices=[('kg', 'kg'), ('t', 't'), ('lb', 'lb'), ('kN', 'kN'), ('kNm', 'kNm'), ('ft-lb', 'ft-lb')], max_length=5, verbose_name='unit of the test load')),
                ('gauge_radius_mm', models.DecimalField(blank=True, decimal_places=3, max_digits=9, null=True, verbose_name="gauge's distance from the axis, mm")),
                ('gauge', models.CharField(blank=True, max_length=100, verbose_name='gauge')),
                ('setup', models.CharField(blank=True, max_length=500, verbose_name='set-up')),
                ('grease', models.CharField(blank=True, max_length=100, verbose_name='grease')),
                ('stop', models.BooleanField(default=False, verbose_name='the machine must stop')),
                ('details', models.JSONField(blank=True, null=True)),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
                ('performed_by', models.CharField(blank=True, max_length=100, verbose_name='done by')),
                ('entered_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('source', models.CharField(choices=[('page', 'Page'), ('tablet', 'Field app'), ('api', 'API'), ('import', 'Import'), ('telematics', 'Telematics')], default='page', max_length=10)),
                ('visit', models.UUIDField(blank=True, null=True)),
                ('reason', models.CharField(blank=True, max_length=500, verbose_name='reason')),
                ('doubts', models.JSONField(blank=True, null=True)),
                ('meter_held', models.BooleanField(default=False)),
                ('typed_date', models.DateField(blank=True, null=True)),
                ('entered_by', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('imported_in', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='records', to='inspections.import')),
                ('machine', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='records', to='inspections.machine')),
                ('refers_to', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='decisions', to='inspections.record')),
                ('supersedes', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='superseded_by', to='inspections.record')),
            ],
        ),
        migrations.CreateModel(
            name='Attachment',
            fields=[
                ('id', models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ('kind', models.CharField(choices=[('photo', 'Photo'), ('signature', 'Signature')], max_length=10)),
                ('file', models.FileField(upload_to='%Y/%m')),
                ('content_type', models.CharField(max_length=20)),
                ('sha256', models.CharField(max_length=64)),
                ('width', models.PositiveIntegerField()),
                ('height', models.PositiveIntegerField()),
                ('uploaded_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('record', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='attachments', to='inspections.record')),
            ],
        ),
        migrations.CreateModel(
            name='Ring',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('limit_kind', models.CharField(blank=True, choices=[('increase', 'An increase over the base'), ('total', 'A total of play (tilting only)'), ('multiple', 'A multiple of the first base (tilting only)')], max_length=8, verbose_name='kind of limit')),
                ('limit_value', models.DecimalField(blank=True, decimal_places=5, max_digits=10, null=True, verbose_name='limit')),
                ('limit_unit', models.CharField(blank=True, choices=[('mm', 'mm'), ('in', 'in'), ('thou', 'thou')], max_length=4, verbose_name='unit')),
                ('limit_source', models.CharField(blank=True, max_length=200, verbose_name='source of the limit')),
                ('clearance_hours', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100000)], verbose_name='clearance check, hours')),
                ('clearance_months', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(120)], verbose_name='clearance check, months')),
                ('bolts_hours', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100000)], verbose_name='bolt check, hours')),
                ('bolts_months', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(120)], verbose_name='bolt check, months')),
                ('lubrication_hours', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100000)], verbose_name='greasing, hours')),
                ('lubrication_months', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(120)], verbose_name='greasing, months')),
                ('interval_source', models.CharField(blank=True, max_length=200, verbose_name='source of the intervals')),
                ('bolt_size', models.CharField(blank=True, help_text='Such as M20 or 3/4-10.', max_length=20, verbose_name='bolt size')),
                ('bolt_grade', models.CharField(blank=True, help_text='Such as 10.9.', max_length=20, verbose_name='bolt grade')),
                ('bolt_torque', models.DecimalField(blank=True, decimal_places=1, max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(Decimal('0.1'))], verbose_name="torque from the machine's manual")),
                ('bolt_torque_unit', models.CharField(blank=True, choices=[('Nm', 'Nm'), ('ft-lb', 'ft-lb')], max_length=5, verbose_name='unit of torque')),
                ('grease', models.CharField(blank=True, max_length=100, verbose_name='your choice of grease')),
                ('tag', models.CharField(blank=True, help_text='Made up for you if left empty.', max_length=50, verbose_name='tag')),
                ('position', models.CharField(blank=True, help_text='If the machine has several rings, such as yaw.', max_length=50, verbose_name='position')),
                ('serial_number', models.CharField(blank=True, max_length=100, verbose_name='serial number')),
                ('environment', models.CharField(choices=[('clean', 'Clean and dry, indoors'), ('outdoor', 'Outdoor'), ('aggressive', 'Aggressive: sea, desert, arctic or very dirty'), ('extreme', 'Extreme: greased continuously')], default='outdoor', max_length=10, verbose_name='environment')),
                ('installed_on', models.DateField(blank=True, help_text='Leave empty if it is not known.', null=True, validators=[django.core.validators.MinValueValidator(datetime.date(1950, 1, 1))], verbose_name='installed on')),
                ('meter_at_installation', models.DecimalField(blank=True, decimal_places=1, max_digits=8, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='meter at installation')),
                ('registered_on', models.DateField(editable=False)),
                ('removed_on', models.DateField(blank=True, null=True, verbose_name='removed on')),
                ('notes', models.TextField(blank=True, validators=[django.core.validators.MaxLengthValidator(10000)], verbose_name='notes')),
                ('machine', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rings', to='inspections.machine', verbose_name='machine')),
                ('replaces', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='successor', to='inspections.ring')),
            ],
            options={
                'ordering': ['tag'],
                'abstract': False,
            },
        ),
        migrations.AddField(
            model_name='record',
            name='ring',
            field=models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='records', to='inspections.ring'),
        ),
        migrations.AddField(
            model_name='import',
            name='rings',
            field=models.ManyToManyField(related_name='+', to='inspections.ring'),
        ),
        migrations.CreateModel(
            name='Alert',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('at_limit', 'Wear at the limit'), ('loose_bolts', 'Loose bolts'), ('stop_finding', 'Stop finding'), ('critical', 'Wear critical'), ('watch', 'Wear to watch'), ('measure_sooner', 'Measure sooner'), ('order_overdue', 'Replacement not ordered'), ('doubtful_base', 'Base in doubt'), ('finding', 'Open finding'), ('review', 'Entry to review'), ('clearance_due', 'Clearance check due'), ('bolts_due', 'Bolt check due'), ('lubrication_due', 'Greasing due')], max_length=20)),
                ('key', models.CharField(blank=True, max_length=40)),
                ('opened_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('closed_at', models.DateTimeField(null=True)),
                ('outcome', models.CharField(blank=True, choices=[('done', 'Dealt with'), ('corrected', 'Withdrawn after a correction'), ('superseded', 'Followed by another alert'), ('paused', 'Machine laid up'), ('removed', 'Ring taken out of service')], max_length=10)),
                ('mail_pending', models.BooleanField(default=False)),
                ('mailed_at', models.DateTimeField(null=True)),
                ('escalated_at', models.DateTimeField(null=True)),
                ('acknowledged_at', models.DateTimeField(null=True)),
                ('note', models.CharField(blank=True, max_length=500, verbose_name='note')),
                ('snoozed_until', models.DateField(null=True)),
                ('acknowledged_by', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('snoozed_by', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('imported_in', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='alerts', to='inspections.import')),
                ('record', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='alerts', to='inspections.record')),
                ('ring', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='alerts', to='inspections.ring')),
            ],
        ),
        migrations.CreateModel(
            name='RingType',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('limit_kind', models.CharField(blank=True, choices=[('increase', 'An increase over the base'), ('total', 'A total of play (tilting only)'), ('multiple', 'A multiple of the first base (tilting only)')], max_length=8, verbose_name='kind of limit')),
                ('limit_value', models.DecimalField(blank=True, decimal_places=5, max_digits=10, null=True, verbose_name='limit')),
                ('limit_unit', models.CharField(blank=True, choices=[('mm', 'mm'), ('in', 'in'), ('thou', 'thou')], max_length=4, verbose_name='unit')),
                ('limit_source', models.CharField(blank=True, max_length=200, verbose_name='source of the limit')),
                ('clearance_hours', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100000)], verbose_name='clearance check, hours')),
                ('clearance_months', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(120)], verbose_name='clearance check, months')),
                ('bolts_hours', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100000)], verbose_name='bolt check, hours')),
                ('bolts_months', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(120)], verbose_name='bolt check, months')),
                ('lubrication_hours', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100000)], verbose_name='greasing, hours')),
                ('lubrication_months', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(120)], verbose_name='greasing, months')),
                ('interval_source', models.CharField(blank=True, max_length=200, verbose_name='source of the intervals')),
                ('bolt_size', models.CharField(blank=True, help_text='Such as M20 or 3/4-10.', max_length=20, verbose_name='bolt size')),
                ('bolt_grade', models.CharField(blank=True, help_text='Such as 10.9.', max_length=20, verbose_name='bolt grade')),
                ('bolt_torque', models.DecimalField(blank=True, decimal_places=1, max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(Decimal('0.1'))], verbose_name="torque from the machine's manual")),
                ('bolt_torque_unit', models.CharField(blank=True, choices=[('Nm', 'Nm'), ('ft-lb', 'ft-lb')], max_length=5, verbose_name='unit of torque')),
                ('grease', models.CharField(blank=True, max_length=100, verbose_name='your choice of grease')),
                ('manufacturer', models.CharField(max_length=100, verbose_name='manufacturer')),
                ('model', models.CharField(max_length=100, verbose_name='model')),
                ('element_mm', models.DecimalField(blank=True, decimal_places=4, help_text='Confirms or changes the diameter that is inferred from a Rotek number.', max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(200)], verbose_name='rolling element diameter, mm')),
                ('raceway_mm', models.DecimalField(blank=True, decimal_places=1, help_text='For makers whose numbers cannot be decoded.', max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(1)], verbose_name='raceway diameter, mm')),
                ('lead_time_weeks', models.PositiveSmallIntegerField(default=12, validators=[django.core.validators.MaxValueValidator(260)], verbose_name='lead time, weeks')),
                ('cost', models.DecimalField(blank=True, decimal_places=2, max_digits=12, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='cost of a new ring')),
            ],
            options={
                'ordering': ['manufacturer', 'model'],
                'abstract': False,
                'constraints': [models.CheckConstraint(condition=models.Q(models.Q(('limit_kind', ''), ('limit_value__isnull', True)), models.Q(('limit_kind', 'multiple'), ('limit_value__gt', 1), ('limit_value__isnull', False)), models.Q(('limit_kind__in', ['increase', 'total']), ('limit_unit__in', ['mm', 'in', 'thou']), ('limit_value__gt', 0), ('limit_value__isnull', False)), _connector='OR'), name='ringtype_limit_is_whole', violation_error_message='A limit needs its kind, its figure and its unit.'), models.UniqueConstraint(django.db.models.functions.text.Lower('manufacturer'), django.db.models.functions.text.Lower('model'), name='one_ring_type_per_model', violation_error_message='This ring type exists already.')],
            },
        ),
        migrations.AddField(
            model_name='ring',
            name='ring_type',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rings', to='inspections.ringtype', verbose_name='ring type'),
        ),
        migrations.CreateModel(
            name='Replacement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('state', models.CharField(choices=[('planned', 'Planned'), ('ordered', 'Ordered'), ('fitted', 'Fitted')], default='planned', max_length=7)),
                ('cost', models.DecimalField(blank=True, decimal_places=2, max_digits=12, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='cost')),
                ('supplier', models.CharField(blank=True, max_length=100, verbose_name='supplier')),
                ('order_number', models.CharField(blank=True, max_length=100, verbose_name='order number')),
                ('ordered_on', models.DateField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(datetime.date(1950, 1, 1))], verbose_name='ordered on')),
                ('delivery_on', models.DateField(blank=True, null=True, verbose_name='delivery expected')),
                ('notes', models.TextField(blank=True, validators=[django.core.validators.MaxLengthValidator(10000)], verbose_name='notes')),
                ('ring', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='replacement', to='inspections.ring')),
                ('ring_type', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='inspections.ringtype', verbose_name="new ring's type")),
            ],
        ),
        migrations.CreateModel(
            name='LoadCase',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('position', models.CharField(blank=True, max_length=50, verbose_name='position')),
                ('loads', models.JSONField(verbose_name='loads')),
                ('machine', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='load_cases', to='inspections.machine')),
                ('ring_type', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='inspections.ringtype')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='DutyFigures',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('figures', models.JSONField(blank=True, default=dict, verbose_name='figures')),
                ('source', models.CharField(blank=True, max_length=200, verbose_name='source')),
                ('ring_type', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='duty_figures', to='inspections.ringtype')),
            ],
        ),
        migrations.CreateModel(
            name='Site',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('time_zone', models.CharField(default=slewtrack.accounts.models.default_time_zone, max_length=64, validators=[slewtrack.accounts.models.validate_time_zone], verbose_name='time zone')),
                ('cap_imo_limits', models.BooleanField(default=False, help_text='IMO DV 105 E names 0.45 mm in section 2.2, beside the larger figures of its Table 7.', verbose_name='cap IMO limits at 0.45 mm')),
                ('escalate_after_hours', models.PositiveSmallIntegerField(default=24, validators=[django.core.validators.MinValueValidator(1)], verbose_name='hours before the second contact is told')),
                ('escalation_contact', models.ForeignKey(blank=True, help_text='Told when nobody acknowledges that a ring must stop.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='second contact')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='Membership',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.CharField(choices=[('viewer', 'Viewer'), ('technician', 'Technician'), ('manager', 'Manager')], max_length=10, verbose_name='role')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='memberships', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='memberships', to='inspections.site')),
            ],
        ),
        migrations.AddField(
            model_name='machine',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='machines', to='inspections.site', verbose_name='site'),
        ),
        migrations.CreateModel(
            name='Change',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('subject_type', models.CharField(max_length=20)),
                ('subject_id', models.BigIntegerField()),
                ('subject', models.CharField(max_length=255)),
                ('action', models.CharField(choices=[('added', 'Added'), ('changed', 'Changed')], max_length=10)),
                ('before', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('after', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='inspections.site')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Message',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('address', models.EmailField(max_length=254)),
                ('purpose', models.CharField(choices=[('alert', 'Alert'), ('repeat', 'Daily repeat'), ('escalation', 'Escalation'), ('withdrawal', 'Withdrawal'), ('digest', 'Digest'), ('test', 'Test')], max_length=10)),
                ('message_id', models.CharField(max_length=320)),
                ('subject', models.CharField(max_length=250)),
                ('text', models.TextField()),
                ('html', models.TextField()),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('state', models.CharField(choices=[('waiting', 'Waiting'), ('sent', 'Sent'), ('refused', 'Refused'), ('held', 'Not delivered'), ('dropped', 'No longer needed')], max_length=7)),
                ('next_attempt_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('leased_until', models.DateTimeField(null=True)),
                ('attempts', models.PositiveIntegerField(default=0)),
                ('unanswered', models.PositiveIntegerField(default=0)),
                ('finished_at', models.DateTimeField(null=True)),
                ('reason', models.CharField(blank=True, max_length=500)),
                ('alerts', models.ManyToManyField(related_name='messages', to='inspections.alert')),
                ('recipient', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'indexes': [models.Index(fields=['state', 'next_attempt_at'], name='message_by_state')],
            },
        ),
        migrations.CreateModel(
            name='RingStatus',
            fields=[
                ('ring', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='status', serialize=False, to='inspections.ring')),
                ('in_service', models.BooleanField()),
                ('laid_up', models.BooleanField()),
                ('condition', models.CharField(choices=[('at_limit', 'At limit'), ('critical', 'Critical'), ('watch', 'Watch'), ('unknown', 'Unknown'), ('ok', 'OK')], max_length=8)),
                ('must_stop', models.BooleanField()),
                ('urgency', models.PositiveIntegerField()),
                ('wear_percent', models.FloatField(null=True)),
                ('due_state', models.CharField(choices=[('overdue', 'Overdue'), ('soon', 'Due soon'), ('ok', 'Not due')], max_length=7)),
                ('next_expected', models.DateField()),
                ('clearance_state', models.CharField(choices=[('overdue', 'Overdue'), ('soon', 'Due soon'), ('ok', 'Not due')], max_length=7)),
                ('clearance_expected', models.DateField()),
                ('bolts_state', models.CharField(choices=[('overdue', 'Overdue'), ('soon', 'Due soon'), ('ok', 'Not due')], max_length=7)),
                ('bolts_expected', models.DateField()),
                ('lubrication_state', models.CharField(choices=[('overdue', 'Overdue'), ('soon', 'Due soon'), ('ok', 'Not due')], max_length=7)),
                ('lubrication_expected', models.DateField()),
                ('replace_by', models.DateField(null=True)),
                ('order_by', models.DateField(null=True)),
                ('ordered', models.BooleanField()),
                ('wear_rate', models.FloatField(null=True)),
                ('wear_curve', models.JSONField(default=list)),
                ('jobs_done', models.PositiveIntegerField(default=0)),
                ('jobs_on_time', models.PositiveIntegerField(default=0)),
                ('changes_on', models.DateField(null=True)),
                ('report', models.JSONField()),
                ('site', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='inspections.site')),
            ],
            options={
                'verbose_name_plural': 'ring statuses',
            },
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['machine', 'date'], name='record_by_machine'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['ring', 'date'], name='record_by_ring'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['date'], name='record_by_date'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(condition=models.Q(('refers_to__isnull', False)), fields=['refers_to'], name='record_decisions'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(condition=models.Q(('visit__isnull', False)), fields=['visit'], name='record_by_visit'),
        ),
        migrations.AddConstraint(
            model_name='record',
            constraint=models.CheckConstraint(condition=models.Q(('meter__gte', 0)), name='record_meter_is_not_negative'),
        ),
        migrations.AddConstraint(
            model_name='record',
            constraint=models.CheckConstraint(condition=models.Q(('ring__isnull', False), ('task__in', ['back in service', 'laid up', 'meter', 'meter replaced', 'void', 'washed']), _connector='OR'), name='record_of_a_ring_names_it'),
        ),
        migrations.AddConstraint(
            model_name='record',
            constraint=models.CheckConstraint(condition=models.Q(('supersedes__isnull', True), models.Q(('reason', ''), _negated=True), _connector='OR'), name='record_supersedes_with_a_reason'),
        ),
        migrations.AddIndex(
            model_name='import',
            index=models.Index(fields=['state'], name='import_by_state'),
        ),
        migrations.AddIndex(
            model_name='alert',
            index=models.Index(condition=models.Q(('closed_at__isnull', True)), fields=['kind'], name='alert_open_by_kind'),
        ),
        migrations.AddIndex(
            model_name='alert',
            index=models.Index(condition=models.Q(('mail_pending', True)), fields=['id'], name='alert_mail_pending'),
        ),
        migrations.AddIndex(
            model_name='alert',
            index=models.Index(condition=models.Q(('closed_at__isnull', False)), fields=['closed_at', 'id'], name='alert_closed'),
        ),
        migrations.AddConstraint(
            model_name='alert',
            constraint=models.UniqueConstraint(condition=models.Q(('closed_at__isnull', True)), fields=('ring', 'kind', 'key'), name='one_open_alert'),
        ),
        migrations.AddIndex(
            model_name='ring',
            index=models.Index(fields=['tag'], name='ring_by_tag'),
        ),
        migrations.AddConstraint(
            model_name='ring',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('limit_kind', ''), ('limit_value__isnull', True)), models.Q(('limit_kind', 'multiple'), ('limit_value__gt', 1), ('limit_value__isnull', False)), models.Q(('limit_kind__in', ['increase', 'total']), ('limit_unit__in', ['mm', 'in', 'thou']), ('limit_value__gt', 0), ('limit_value__isnull', False)), _connector='OR'), name='ring_limit_is_whole', violation_error_message='A limit needs its kind, its figure and its unit.'),
        ),
        migrations.AddConstraint(
            model_name='ring',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('tag'), name='one_ring_per_tag', violation_error_message='Another ring has this tag.'),
        ),
        migrations.AddConstraint(
            model_name='ring',
            constraint=models.CheckConstraint(condition=models.Q(('removed_on__gte', models.F('installed_on'))), name='ring_removed_after_installation', violation_error_message='A ring cannot be removed before it is installed.'),
        ),
        migrations.AddConstraint(
            model_name='loadcase',
            constraint=models.UniqueConstraint(models.F('machine'), django.db.models.functions.text.Lower('position'), django.db.models.functions.text.Lower('name'), name='one_load_case_per_position_and_name', violation_error_message='Another load case of this ring has this name.'),
        ),
        migrations.AddConstraint(
            model_name='site',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('name'), name='one_site_per_name', violation_error_message='Another site has this name.'),
        ),
        migrations.AddConstraint(
            model_name='membership',
            constraint=models.UniqueConstraint(fields=('user', 'site'), name='one_role_per_user_and_site'),
        ),
        migrations.AddConstraint(
            model_name='membership',
            constraint=models.CheckConstraint(condition=models.Q(('role__in', ['viewer', 'technician', 'manager'])), name='site_role_is_known'),
        ),
        migrations.AddConstraint(
            model_name='machine',
            constraint=models.UniqueConstraint(models.F('site'), django.db.models.functions.text.Lower('name'), name='one_machine_per_site_and_name', violation_error_message='Another machine at this site has this name.'),
        ),
        migrations.AddIndex(
            model_name='change',
            index=models.Index(fields=['subject_type', 'subject_id'], name='change_by_subject'),
        ),
        migrations.AddIndex(
            model_name='ringstatus',
            index=models.Index(fields=['in_service', '-urgency', 'ring'], name='status_by_urgency'),
        ),
        migrations.AddIndex(
            model_name='ringstatus',
            index=models.Index(fields=['in_service', 'next_expected', 'ring'], name='status_by_next_work'),
        ),
        migrations.AddIndex(
            model_name='ringstatus',
            index=models.Index(fields=['in_service', 'order_by'], name='status_by_order_date'),
        ),
        migrations.AddIndex(
            model_name='ringstatus',
            index=models.Index(fields=['site', 'jobs_done', 'jobs_on_time'], name='status_for_punctuality'),
        ),
        migrations.AddIndex(
            model_name='ringstatus',
            index=models.Index(fields=['changes_on'], name='status_for_the_sweep'),
        ),
        migrations.AddIndex(
            model_name='ringstatus',
            index=models.Index(fields=['site', 'in_service', 'condition', 'must_stop', 'due_state', 'laid_up', 'ordered', 'order_by'], name='status_for_counts'),
        ),
    ]
