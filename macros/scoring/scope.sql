{#
    What this build scores, and with what: `run_id`, `settings`, `dates`, `manual_rules`, `watched` (the
    predictors that some trigger uses, narrowed to its periods), `scorecard_features`, and the days. Windows that end
    on `from_day` or later are scored anew, from the applications since `first_read_day`; earlier ones are kept.
#}
{% macro scope() %}
    {{ return(btests.details_of(ref('btests', 'int_btests__scope')) or btests.unbuilt_scope()) }}
{% endmacro %}


{% macro unbuilt_scope() %}
    {% set fit = btests.unbuilt_fit() %}
    {% set day = fit.input.last_day %}
    {{ return(dict(
        fit, run_id=none, run_key=btests.untuned_key(), active_key=btests.untuned_key(), manual_rules=[], watched=[],
        is_just_fitted=false, scorecard_features=[], changed_settings=[], from_day=day, first_read_day=day, last_window_end=day,
    )) }}
{% endmacro %}


{# Stands for the run in working tables until one is active. #}
{% macro untuned_key() %}{{ return('(untuned)') }}{% endmacro %}


{# The days before the last application that the health table looks at. #}
{% macro health_days() %}{{ return({'drift': 30, 'hit_rate': 90}) }}{% endmacro %}


{% macro new_scope(applications, input, runs, triggers, scorecard_bins, fit_relation) %}
    {% set active_id = btests.active_run_id() %}
    {% set run_id = btests.settings().activate_run or active_id %}
    {% set model = btests.stored_run(runs, run_id) if run_id else btests.details_of(fit_relation) %}
    {% if model is none %}
        {% do btests.fail('there is nothing to score with yet. Run `dbt build` once without --select, or `btests tune`.') %}
    {% endif %}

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
        'model_key': local_md5(tojson([run_id or model.fit_id, manual_rules, applications | string], sort_keys=true)),
    } %}
    {% do scope.update(btests.days_to_score(scope, model.input.last_day)) %}
    {# The driver names the fit that it has just tuned on. Its bins and metrics need not be computed again. #}
    {% set fit_id = (btests.details_of(fit_relation) or {}).get('fit_id') %}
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


{% macro days_to_score(scope, last_day_when_fitted) %}
    {% set last_day, first_day = scope.input.last_day, scope.dates.train[0] %}
    {% set finished = btests.finished_scope() %}
    {% set from_day = first_day %}
    {% if finished and finished.model_key == scope.model_key and not flags.FULL_REFRESH %}
        {% set from_day = btests.day_after([finished.input.last_day, last_day] | min, -btests.settings().lookback_days) %}
    {% endif %}
    {% set longest_period = btests.axis_values(scope.watched, 'period_days') | max | default(1) %}
    {% if scope.scorecard_features %}
        {% set design = btests.scorecard_design(scope.settings) %}
        {% set longest_period = [longest_period, design.window_days + design.past_days] | max %}
    {% endif %}
    {# Data cut back behind the run's own would leave half-filled windows inside its samples. #}
    {% set is_cut_back = last_day < last_day_when_fitted %}
    {{ return({
        'from_day': from_day,
        'first_read_day': [btests.day_after(from_day, 1 - longest_period), btests.day_after(last_day, 1 - btests.health_days().drift)] | min,
        'last_window_end': last_day if is_cut_back else [last_day, (scope.dates.test or scope.dates.train)[1]] | max,
    }) }}
{% endmacro %}


{# The last build's scope, if that build finished and all that it kept is still there. #}
{% macro finished_scope() %}
    {% for node in graph.nodes.values() if node.resource_type == 'model' and node.fqn[:3] == ['btests', 'scoring', 'kept'] %}
        {% if not btests.earlier_build_of(node.name) %}{{ return(none) }}{% endif %}
    {% endfor %}
    {% set started, finished = btests.earlier_build_of('int_btests__scope'), btests.earlier_build_of('int_btests__finished_scope') %}
    {% if not started or not finished %}{{ return(none) }}{% endif %}
    {% set rows = btests.query_rows('select details from ' ~ started ~ ' where details in (select details from ' ~ finished ~ ')') %}
    {{ return(fromjson(rows[0].details) if rows else none) }}
{% endmacro %}


{# A pre-hook of the kept tables: removes what this build scores anew, and what no reader can see any more. #}
{% macro forget_rescored(day_column=none) %}
    {% set scope = btests.scope() %}
    {% if not btests.is_built(this) %}{{ return('') }}{% endif %}
    {% set rescored = 'run_key = ' ~ btests.text(scope.run_key) %}
    {% if day_column and scope.from_day > scope.dates.train[0] %}
        {% set rescored = rescored ~ ' and ' ~ day_column ~ ' >= ' ~ btests.date(scope.from_day) %}
    {% endif %}
    {{ return(btests.delete_rows(this, rescored ~ ' or run_key not in ' ~ btests.in_list([scope.run_key, scope.active_key]))) }}
{% endmacro %}
