{#
    Outcomes and verdicts come long after their applications, and are in no day's checksum. So the scope has one for
    each week in which some became known, and the evidence is weighed again from the first that has changed.
#}
{% macro late_checksums(applications, verdicts, scope) %}
    {% set fields, parts, sums = btests.application_fields(applications, scope.settings), [], {} %}
    {% if 'early_defaults' in scope.derived %}
        {% do parts.append('select ' ~ btests.add_days('applied_on', btests.default_delay(scope.settings))
            ~ ' as known_on, ' ~ btests.checksum_of(fields) ~ ' as checksum from ('
            ~ btests.select_fields(applications, fields) ~ ') as typed where defaulted = 1 and '
            ~ btests.is_in_span('applied_on', scope)) %}
    {% endif %}
    {% if 'shared_with_fraud' in scope.derived %}
        {% do parts.append('select closed_on as known_on, '
            ~ btests.checksum_of([{'name': 'partner_id'}, {'name': 'closed_on'}, {'name': 'fraud_from'},
                {'name': 'fraud_until'}, {'name': 'verdict'}]) ~ ' as checksum from ' ~ verdicts) %}
    {% endif %}
    {% set query %}
        select
            {{ btests.week_of('known_on', btests.evidence_plan(scope)) }} as week_number,
            {{ btests.as_bigint('sum(checksum)') }} as checksum
        from ({{ parts | join(' union all ') }}) as late
        where known_on <= {{ btests.date(scope.last_day) }}
        group by 1
    {% endset %}
    {% for row in (btests.query_rows(query) if parts else []) %}
        {% do sums.update({row.week_number | int | string: row.checksum | int}) %}
    {% endfor %}
    {{ return(sums) }}
{% endmacro %}


{# The first day of each week whose checksum is not what it was. #}
{% macro changed_weeks(scope, earlier) %}
    {% set days = [] %}
    {% for week in dict(earlier, **scope.late) if earlier.get(week) != scope.late.get(week) %}
        {% do days.append(btests.day_after(scope.train_first_day, week | int * scope.settings.scorecard_step_days)) %}
    {% endfor %}
    {{ return(days) }}
{% endmacro %}
