{#
    What this build scores, and with what: `run_id`, `settings`, `dates`, `manual_rules`, `watched` (the predictors
    that some trigger uses, narrowed to its periods), `scorecard_features`, and the days of btests.days_to_score.
#}
{% macro scope() %}
    {{ return(btests.details_with('is_whole', ref('btests', 'int_btests__scope')) or btests.unbuilt_scope()) }}
{% endmacro %}


{# No kept row has its key, so it scores nothing and forgets nothing. It is also the scope under --empty. #}
{% macro unbuilt_scope() %}
    {% set fit = btests.unbuilt_fit() %}
    {% set day = fit.input.last_day %}
    {{ return(dict(
        fit, run_id=none, run_key='(unbuilt)', active_key='(unbuilt)', model_key='', manual_rules=[], watched=[],
        is_just_fitted=false, scorecard_features=[], changed_settings=[], fitted_until=day,
        from_day=day, first_read_day=day, counted_from=day, judged_from=day, complete_from=none, is_whole=false, missing=none,
    )) }}
{% endmacro %}


{# Stands for the run in working tables until one is active. #}
{% macro untuned_key() %}{{ return('(untuned)') }}{% endmacro %}


{% macro new_scope(applications, input, runs, triggers, scorecard_bins, fit_relation) %}
    {% set active_id = btests.active_run_id() %}
    {% set run_id = btests.settings().activate_run or active_id %}
    {% set model = btests.stored_run(runs, run_id) if run_id else btests.details_of(fit_relation) %}
    {% if model is none or not model.input.applications %}
        {% do btests.fail('there is nothing to score with yet. Run `dbt build` once without --select, or `btests tune`.') %}
    {% endif %}

    {% set model = dict(model, settings=btests.with_renamed_columns(model.settings, btests.input_columns('applications', applications))) %}
    {% set changed = btests.changed_settings(model.settings) %}
    {% if changed %}
        {% do btests.warn(changed | join(', ') ~ ' changed since ' ~ ('run ' ~ run_id ~ ' was tuned' if run_id else 'the last full build')
            ~ '. Alerts still come wholly from its own settings, bins and triggers. Run `'
            ~ ('btests tune' if run_id else 'dbt build') ~ '` to use the new settings.') %}
        {% set input = btests.checked_applications(applications, model.settings) %}
    {% endif %}

    {% set manual_rules = btests.manual_rules(model.settings.predictors) %}
    {% set tuned_rules = btests.query_rows('select distinct predictor, period_days from ' ~ triggers
        ~ ' where is_active and run_id = ' ~ btests.text(run_id)) if run_id else [] %}
    {% set scorecard = btests.query_rows('select distinct feature from ' ~ scorecard_bins
        ~ ' where points is not null and run_id = ' ~ btests.text(run_id) ~ ' order by 1')
        if run_id and model.settings.strategy == 'recommended' else [] %}
    {% set scope = {
        'scope_id': invocation_id,
        'run_id': run_id,
        'run_key': run_id or btests.untuned_key(),
        'active_key': active_id or btests.untuned_key(),
        'settings': model.settings,
        'changed_settings': changed,
        'dates': model.dates,
        'input': input,
        'manual_rules': manual_rules,
        'watched': btests.watched_predictors(model.settings.predictors, manual_rules + tuned_rules),
        'scorecard_features': scorecard | map(attribute='feature') | list,
        'fitted_until': model.input.last_day,
        'model_key': local_md5(tojson(
            [run_id or model.fit_id, manual_rules, applications | string, btests.settings().time_zone], sort_keys=true
        )),
    } %}
    {% do scope.update(btests.days_to_score(scope, model.input, btests.input_span('applications', model.settings).counts)) %}
    {# An alert's saving is worked out again for as long as the loans behind it are all there. #}
    {% set lacks_loans = scope.missing or run_id and not input.knows_outcomes %}
    {% do scope.update({'judged_from': btests.day_after(scope.input.last_day) if lacks_loans else scope.complete_from}) %}
    {# The driver names the fit that it has just tuned on. Its bins and metrics need not be computed again. #}
    {% set fit_id = (btests.details_of(fit_relation) or {}).get('fit_id') or none %}
    {% do scope.update({
        'is_just_fitted': fit_id == (var('_btests_tuned_fit', '') or (invocation_id if not run_id else '')) and not changed,
    }) %}
    {{ return(scope) }}
{% endmacro %}


{% macro watched_predictors(predictors, rules) %}
    {% set watched = [] %}
    {% for predictor in predictors %}
        {% set periods = rules | selectattr('predictor', 'equalto', predictor.name) | map(attribute='period_days') | map('int') | unique | sort %}
        {% if periods %}{% do watched.append(dict(predictor, grid=dict(predictor.grid, period_days=periods))) %}{% endif %}
    {% endfor %}
    {{ return(watched) }}
{% endmacro %}
