-- One row: the run that this build scores with, and the days that it scores anew. _runs.yml describes each column.
-- Here a build meets the one before: what earlier_build_of names is built later, and read as it was left.
{{ config(enabled=btests.has_input('applications')) }}
{% set input = btests.row_of(ref('btests', 'stg_btests__input')) %}
{% set fit = btests.row_of(ref('btests', 'int_btests__fit')) %}
{% set applications, runs = btests.input_relation('applications'), ref('btests', 'store_btests__runs') %}
{% set triggers, constants = ref('btests', 'store_btests__triggers'), ref('btests', 'store_btests__constants') %}
{% set patterns = [ref('btests', 'store_btests__patterns'), ref('btests', 'int_btests__patterns')] %}
{% set verdicts, scope = ref('btests', 'stg_btests__investigations'), btests.unbuilt_row() %}

{% if input.applications %}
    {% set earlier = {
        'activations': btests.earlier_build_of('store_btests__activations'),
        'scored_days': btests.earlier_build_of('int_btests__scored_days'),
        'scores': btests.earlier_build_of('int_btests__scores'),
        'finished': btests.finished_scope(
            btests.earlier_build_of('int_btests__scope'), btests.earlier_build_of('int_btests__finished_scope')
        ),
    } %}
    {% do scope.update(btests.scoring_run(applications, input, fit, runs, earlier.activations)) %}
    {% set derived = btests.patterns_of(scope.run_id, patterns[0], patterns[1], btests.derived_signal_names()) %}
    {% do scope.update(
        derived=derived | map(attribute='pattern') | unique | list,
        derived_flags=btests.derived_flags(derived, scope.settings),
        watched=btests.watched_by(scope, triggers),
        constants=btests.constants_of(scope.run_id, constants),
        formula_from=btests.first_day_of_formula(scope, btests.earlier_build_of('int_btests__scorecard_scores')),
    ) %}
    {% do scope.update(late=btests.late_checksums(applications, verdicts, scope)) %}
    {% do scope.update(btests.days_to_score(scope, earlier, applications)) %}
    {% do scope.update(longest_window_days=btests.window_reach(scope).own_days) %}
{% elif not execute %}
    {# dbt collects dependencies while it parses, and these two settings may name a model. #}
    {% do [btests.manual_rules([]), btests.as_of()] %}
{% endif %}

select
    {{ btests.literals({'scope_id': invocation_id}, {'scope_id': 'text'}) }},
    -- The run: the active one or the one to activate. Until there is one, the last fit scores the manual triggers.
    {{ btests.literals(scope, dict(
        btests.sample_days(), run_id='text', run_key='text', active_key='text', model_key='text', fitted_until='date',
        changed_settings='text', is_just_fitted='boolean', longest_window_days='integer', format_version='integer',
        is_draft='boolean'
    )) }},
    {{ btests.literals(scope.settings, {
        'metric': 'text', 'target': 'text', 'break_even_rate': 'double', 'outcome_lag_days': 'integer',
    }) }},
    -- The input, as that run reads it.
    {{ btests.literals(scope, btests.input_facts()) }},
    -- The days to score. None is scored while many applications of days already scored are missing.
    {{ btests.literals(scope, {
        'from_day': 'date', 'first_read_day': 'date', 'counted_from': 'date', 'judged_from': 'date',
        'is_whole': 'boolean', 'formula_from': 'date',
        'recounted_from': 'date', 'is_recounted_whole': 'boolean', 'dropped_key': 'text',
        'missing_had': 'bigint', 'missing_have': 'bigint', 'missing_message': 'text',
    }) }},
    -- What gives the scoring SQL its shape, and so is read while that compiles.
    {{ btests.literals(scope, dict.fromkeys(
        ['settings', 'watched', 'manual_rules', 'constants', 'derived', 'derived_flags', 'late'], 'json'
    )) }}
