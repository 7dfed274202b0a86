{#
    Which days a build scores anew. int_btests__scored_days holds each day's applications and their checksum, as they
    were scored. Against it the input shows what came late or was corrected, what the source has dropped for age, and
    what a load has not brought yet.
#}

{# Days that have lost more than this share of their applications are incomplete. Less is taken for a correction. #}
{% macro tolerated_loss() %}{{ return(0.25) }}{% endmacro %}


{# Health measures drift on the last 30 days. #}
{% macro first_drift_day(last_day) %}{{ return(btests.day_after(last_day, -29)) }}{% endmacro %}


{# Every build reads from this day on, for the cases' applications, the profiles and health. #}
{% macro first_watched_day(run) %}
    {{ return([
        btests.day_after(run.last_day, 1 - run.constants.hold_days | int),
        btests.profile_span(run.last_day).history[0],
    ] | min) }}
{% endmacro %}


{#
    Windows that end on `from_day` or later are scored, from the applications since `first_read_day`, and days are
    counted again since `counted_from`. If `is_whole`, none of the run's earlier rows is kept. An alert's saving is
    worked out again for as long as the loans behind it are all there: from `judged_from`, or else always.
    The evidence's weeks are counted and weighed again from `recounted_from`, or all if `is_recounted_whole`.
    `earlier` holds what earlier builds left: `finished` (their last scope), `scored_days`, `scores` and `activations`.
#}
{% macro days_to_score(scope, earlier, applications) %}
    {% set counts = btests.input_span('applications', scope.settings).counts %}
    {% set first_day, last_day, reach = scope.train_first_day, scope.last_day, btests.window_reach(scope) %}
    {% set plan = btests.evidence_plan(scope) %}
    {% set origin = btests.day_after(first_day, 1 - [reach.rule_days, plan.reach_days] | max) %}
    {% set finished = earlier.finished %}
    {% set is_same_model = finished and finished.model_key == scope.model_key %}
    {# Without a run, each full build fits anew, and owes nothing to the one before. #}
    {% set is_owed = (scope.run_id or is_same_model) and earlier.scored_days and earlier.scored_days.is_table %}
    {% set ledger = btests.rows_by_day('select * from ' ~ earlier.scored_days ~ ' where run_key = '
        ~ btests.text(scope.run_key) ~ ' and applied_on >= ' ~ btests.date(origin)) if is_owed else {} %}
    {% set scored = {} %}
    {% for day, row in ledger.items() %}{% do scored.update({day: row.applications | int}) %}{% endfor %}

    {% set complete_from = btests.first_complete_day(scope, scored, counts) %}
    {# An input that only ends earlier is followed back, unless the windows after its end could not be scored again. #}
    {% set until = scope.as_of if complete_from else last_day %}
    {% set missing = btests.missing_applications(scored, counts, complete_from, until) %}
    {% if missing and scope.run_key == scope.active_key and not flags.FULL_REFRESH %}
        {{ return(btests.held_days(missing, dict(scope, last_day=scored | max))) }}
    {% endif %}

    {% if scored and scored | max > scope.last_plausible_day %}
        {% do btests.warn('the applications end on ' ~ scope.last_plausible_day ~ ', and were scored up to '
            ~ scored | max ~ '. Later alerts are withdrawn until their days are back; the history keeps them.') %}
    {% endif %}

    {% set sums = btests.day_checksums(applications, scope, origin) if ledger or complete_from else {} %}
    {% set changed, dropped = [], [scope.first_day] %}
    {% for day in dict(scored, **counts) | select('ge', origin) | sort %}
        {% set had, has = ledger.get(day, {}).get('checksum'), sums.get(day, {}).get('checksum') %}
        {% if day < (complete_from or origin) %}
            {% do dropped.append(day ~ has) if has is not none %}
        {% elif scored.get(day) != counts.get(day) or had is not none and had != has %}
            {% do changed.append(day) %}
        {% endif %}
    {% endfor %}
    {% set lookback = btests.settings().lookback_days %}
    {% set is_daily = is_same_model and not flags.FULL_REFRESH %}
    {% set lookback_day = btests.day_after([finished.last_day, last_day] | min, -lookback) if is_daily else first_day %}
    {% set late = btests.changed_weeks(scope, finished.late or {}) if is_daily else [] %}
    {% set first_changed = ([lookback_day] + changed + late) | min %}
    {% set from_day = [first_changed, first_day] | max %}

    {% set until = scored | max if scored else btests.last_window_scored(scope.run_id, earlier) %}
    {% if complete_from %}
        {# A window that lacks some of its past is scored only if it is new, or changed and can still open a case. #}
        {% set recent_days = [lookback, btests.settings().case_evidence_days] | max %}
        {% set due = first_day if not until else ([btests.day_after([until, last_day] | min)]
            + (changed | select('ge', btests.day_after(until, -recent_days)) | list if scored else [])) | min %}
        {% set with_past = [from_day, btests.day_after(complete_from, reach.all_days - 1)] | max %}
        {% set from_day = [[with_past, due] | min, btests.day_after(complete_from, reach.own_days - 1)] | max %}
    {% endif %}

    {% set is_whole = not until if complete_from else from_day == first_day %}
    {% set counted_from = ([from_day] + changed) | min if is_daily and not is_whole else complete_from or origin %}

    {# Until a run has frozen its spreads, they follow `train`. A rule's alert shows the week before its own. #}
    {% set dropped_key = local_md5(dropped | join(' ')) %}
    {% set is_recounted_whole = not is_daily or dropped_key != finished.dropped_key or first_changed <= first_day
        or 'scale' not in scope.constants and (changed | select('le', scope.train_last_day) | list) != [] %}
    {% set first_week = btests.week_holding([first_changed, from_day] | min, scope) - 1 %}
    {% set recounted_from = plan.first_day if is_recounted_whole
        else [btests.day_after(first_day, first_week * plan.week_days), plan.first_day] | max %}
    {{ return({
        'from_day': from_day,
        'recounted_from': recounted_from,
        'is_recounted_whole': is_recounted_whole,
        'dropped_key': dropped_key,
        'first_read_day': [
            btests.day_after(from_day, 1 - reach.rule_days), btests.first_watched_day(scope),
            counted_from, btests.day_after(recounted_from, -btests.derived_reach(scope)),
        ] | min,
        'counted_from': counted_from,
        'judged_from': btests.day_after(last_day) if scope.run_id and not scope.knows_outcomes else complete_from,
        'is_whole': is_whole,
    }) }}
{% endmacro %}


{# The days that the longest rule holds, the longest window, and all that one rests on, with its past. #}
{% macro window_reach(scope) %}
    {% set period = btests.axis_values(scope.watched, 'period_days') | max | default(1) %}
    {% set card = btests.evidence_plan(scope) if btests.has_scorecard(scope) else {'window_days': 0, 'reach_days': 0} %}
    {% set looks_back = 'bureau_hits' in scope.settings.predictors | map(attribute='preset', default='') %}
    {{ return({
        'rule_days': period,
        'own_days': [period, card.window_days] | max,
        'all_days': [period, card.reach_days] | max
            + [btests.identity_rule_days() if looks_back else 0, btests.derived_reach(scope)] | max,
    }) }}
{% endmacro %}


{# The rows of a query that has one for each `applied_on`, by that day and in its order. #}
{% macro rows_by_day(query) %}
    {% set rows = {} %}
    {% for row in btests.query_rows(query ~ ' order by applied_on') %}
        {% do rows.update({row.applied_on.isoformat()[:10]: row}) %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{# Each day's checksum in the input as it is now. #}
{% macro day_checksums(applications, scope, since) %}
    {% set fields = btests.application_fields(applications, scope.settings) %}
    {% set query %}
        select applied_on, {{ btests.as_bigint('sum(' ~ btests.checksum_of(fields) ~ ')') }} as checksum
        from ({{ btests.select_fields(applications, fields) }}) as typed
        where {{ btests.within('applied_on', [[since, scope.first_day] | max, scope.last_day]) }}
        group by applied_on
    {% endset %}
    {{ return(btests.rows_by_day(query)) }}
{% endmacro %}


{# For a run that was active before days were counted. What a killed activation left does not count. #}
{% macro last_window_scored(run_id, earlier) %}
    {% set scores, activations = earlier.scores, earlier.activations %}
    {% if not (run_id and scores and scores.is_table and activations) %}{{ return(none) }}{% endif %}
    {{ return(btests.first_row('select max(window_end) as last_day from ' ~ scores ~ ' where run_key = '
        ~ btests.text(run_id) ~ ' and run_key in (select run_id from ' ~ activations ~ ')').last_day) }}
{% endmacro %}


{# The day after the oldest ones that the input has dropped, all but a few rows; or none if it has dropped none. #}
{% macro first_complete_day(scope, scored, counts) %}
    {% set days, candidates = scored | select('le', scope.last_day) | list, [] %}
    {% set fitted_rows = counts.items() | selectattr(0, 'le', scope.fitted_until) | map('last') | sum %}
    {% if days and days[0] < scope.first_day
        or scope.first_day > scope.train_first_day and fitted_rows + scope.set_aside < scope.fitted_applications %}
        {% do candidates.append(scope.first_day) %}
    {% endif %}

    {# The dropped days end where the running loss, beyond what is tolerated, is greatest. #}
    {% set loss, kept_share = namespace(so_far=0, greatest=0, days=0), 1 - btests.tolerated_loss() %}
    {% for day in days %}
        {% set loss.so_far = loss.so_far + scored[day] * kept_share - counts.get(day, 0) %}
        {% if loss.so_far > loss.greatest %}{% set loss.greatest, loss.days = loss.so_far, loop.index %}{% endif %}
    {% endfor %}
    {# A loss that runs into the last month is not for age. #}
    {% if loss.days and days[loss.days - 1] < btests.first_drift_day(days[-1]) %}
        {# A source that cuts by the hour leaves a part of one more day. #}
        {% set next_day = days[loss.days] %}
        {% do candidates.append(btests.day_after(next_day if counts.get(next_day, 0) < scored[next_day]
            else days[loss.days - 1])) %}
    {% endif %}
    {{ return(candidates | max if candidates else none) }}
{% endmacro %}


{# The latest 30 scored days that have lost too many applications, with how many they had and have; or none. #}
{% macro missing_applications(scored, counts, first_day, last_day) %}
    {% set days = scored | select('ge', first_day or '') | select('le', last_day or '9999') | list %}
    {% for month in days | reverse | batch(30) %}
        {% set rows = namespace(had=0, have=0) %}
        {% for day in month %}
            {% set rows.had, rows.have = rows.had + scored[day], rows.have + counts.get(day, 0) %}
        {% endfor %}
        {% if rows.had - rows.have > [rows.had * btests.tolerated_loss(), 10] | max %}
            {{ return({'had': rows.had, 'have': rows.have, 'first_day': month[-1], 'last_day': month[0]}) }}
        {% endif %}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{# A half-loaded input would withdraw true alerts and raise false ones, so nothing is scored and today stays. #}
{% macro held_days(missing, run) %}
    {% set message = 'The input has ' ~ btests.counted(missing.have, 'application') ~ ' from ' ~ missing.first_day
        ~ ' to ' ~ missing.last_day ~ ', and had {:,} when those days were scored. '.format(missing.had)
        ~ 'Nothing is scored until they are back. If they were removed on purpose, refresh once with --full-refresh.' %}
    {% do btests.warn(message) %}
    {% set next_day = btests.day_after(run.last_day) %}
    {% set first_day = btests.evidence_plan(run).first_day %}
    {{ return({
        'last_day': run.last_day,
        'model_key': '',
        'from_day': next_day,
        'recounted_from': first_day,
        'is_recounted_whole': true,
        'first_read_day': [btests.day_after(first_day, -btests.derived_reach(run)), btests.first_watched_day(run)]
            | min,
        'counted_from': next_day,
        'judged_from': next_day,
        'is_whole': false,
        'missing_had': missing.had,
        'missing_have': missing.have,
        'missing_message': message,
    }) }}
{% endmacro %}
