{# Whether this build tunes: only the first one, or one that asks to, and only with enough labels. #}
{% macro should_tune_cards(variations, grid) %}
    {% if not btests.is_built(variations) or flags.EMPTY %}{{ return(false) }}{% endif %}
    {% set settings = btests.settings() %}
    {% set counting %}
        select count(case when is_fraud then 1 end) as frauds, count(case when not is_fraud then 1 end) as honest
        from {{ variations }}
        where past_transactions > {{ grid.event_block | min }}
    {% endset %}
    {% set labels = btests.query_rows(counting)[0] %}
    {% set is_enough = [labels.frauds, labels.honest] | min >= settings.card_min_labels %}
    {% set shortage = 'tuning card patterns needs ' ~ btests.counted(settings.card_min_labels, 'transaction')
        ~ ' of each label (btests_card_min_labels). Among those with enough history, is_fraud is true in '
        ~ btests.counted(labels.frauds, 'row') ~ ' and false in ' ~ btests.counted(labels.honest, 'row') ~ '.' %}

    {% if settings.card_retune %}
        {% if not is_enough %}
            {% do btests.fail(shortage ~ ' Label more, or leave out btests_card_retune.') %}
        {% endif %}
        {{ return(true) }}
    {% elif not is_incremental() %}
        {% if labels.frauds and not is_enough %}{% do btests.inform(shortage ~ ' Scoring untuned.') %}{% endif %}
        {{ return(is_enough) }}
    {% elif is_enough and not btests.holds_rows(this) %}
        {% do btests.inform("there are now enough labels to tune card patterns: "
            ~ "add --vars '{btests_card_retune: true}' to one build.") %}
    {% endif %}
    {{ return(false) }}
{% endmacro %}


{#
    The event block, levels and threshold in force, with the tuning that they come from, if any: explicit settings
    first, then the latest tuning's best candidate that agrees with them, then the defaults. A tuning of release
    0.1.0 has no first_level: it judged other scores, so it is only named, as outdated_tuning.
#}
{% macro card_choice(tunings) %}
    {# docs/cards.md says how the defaults were chosen. #}
    {% set settings, defaults = btests.settings(), {'event_block': 3, 'levels': 2, 'threshold': 0.72} %}
    {% set choice = dict(defaults, tuning_number=none) %}
    {% set best_candidate %}
        select *, cast(first_occurred_at as date) as first_day, cast(last_occurred_at as date) as last_day
        from {{ tunings }}
        where tuning_number = (select max(tuning_number) from {{ tunings }})
            {%- for axis in ('event_block', 'levels') if settings['card_' ~ axis] %}
            and {{ axis }} = {{ settings['card_' ~ axis] }}
            {%- endfor %}
        order by candidate_rank
        limit 1
    {% endset %}
    {% set best = btests.is_built(tunings) and btests.first_row(best_candidate) or {} %}
    {% if best.get('first_level') %}
        {% do choice.update(threshold=best.threshold | float, first_day=best.first_day, last_day=best.last_day) %}
        {% for name in ('tuning_number', 'event_block', 'levels', 'frauds', 'labelled_transactions') %}
            {% do choice.update({name: best[name] | int}) %}
        {% endfor %}
    {% elif best %}
        {% do choice.update(outdated_tuning=best.tuning_number | int) %}
    {% endif %}
    {% for name in defaults if settings['card_' ~ name] is not none %}
        {% do choice.update({name: settings['card_' ~ name]}) %}
    {% endfor %}
    {{ return(choice) }}
{% endmacro %}


{% macro card_tuning_columns() %}
    {{ return({
        'tuning_number': 'integer', 'tuned_at': 'timestamp', 'event_block': 'integer', 'levels': 'integer',
        'candidate_rank': 'integer', 'average_precision': 'double', 'threshold': 'double',
        'suspicious_transactions': 'bigint', 'suspicious_frauds': 'bigint', 'scored_transactions': 'bigint',
        'labelled_transactions': 'bigint', 'frauds': 'bigint',
        'first_occurred_at': 'timestamp', 'last_occurred_at': 'timestamp', 'first_level': 'integer',
    }) }}
{% endmacro %}
