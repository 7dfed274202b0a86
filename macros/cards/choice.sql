{# What scores when neither a setting nor a tuning says otherwise. docs/cards.md says how these were chosen. #}
{% macro card_defaults() %}{{ return({'event_block': 3, 'levels': 3, 'threshold': 0.6}) }}{% endmacro %}


{# The values that tuning tries. An explicit setting is the only value on its axis. #}
{% macro card_grid() %}
    {% set settings = btests.settings() %}
    {% set grid = {'event_block': [2, 3, 5, 10, 20, 41], 'levels': [2, 3, 6, 11]} %}
    {% do btests.check_keys('btests_card_grid', settings.card_grid, grid) %}
    {% for axis in grid | list %}
        {% set name, values = 'btests_card_grid.' ~ axis, [] %}
        {% for value in btests.as_list(settings.card_grid.get(axis, grid[axis])) %}
            {% do values.append(btests.checked_number(name, value, btests.setting_definitions()['card_' ~ axis])) %}
        {% endfor %}
        {% if not values %}{% do btests.refuse(name, values, 'a list of at least one number') %}{% endif %}
        {% do grid.update({axis: [settings['card_' ~ axis]] if settings['card_' ~ axis] else values | unique | sort}) %}
    {% endfor %}
    {{ return(grid) }}
{% endmacro %}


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
    first, then the latest tuning's best candidate that agrees with them, then the defaults.
#}
{% macro card_choice(tunings) %}
    {% set settings, choice = btests.settings(), dict(btests.card_defaults(), tuning_number=none) %}
    {% set best_candidate %}
        select tuning_number, event_block, levels, threshold
        from {{ tunings }}
        where tuning_number = (select max(tuning_number) from {{ tunings }})
            {%- for axis in ('event_block', 'levels') if settings['card_' ~ axis] %}
            and {{ axis }} = {{ settings['card_' ~ axis] }}
            {%- endfor %}
        order by candidate_rank
        limit 1
    {% endset %}
    {% set rows = btests.query_rows(best_candidate) if btests.is_built(tunings) else [] %}
    {% for name, value in (rows[0] if rows else {}).items() if value is not none %}
        {% do choice.update({name: value | float if name == 'threshold' else value | int}) %}
    {% endfor %}
    {% for name in btests.card_defaults() if settings['card_' ~ name] is not none %}
        {% do choice.update({name: settings['card_' ~ name]}) %}
    {% endfor %}
    {{ return(choice) }}
{% endmacro %}


{# Tells the log what scores, and which data chose it. #}
{% macro announce_card_choice(choice, tunings) %}
    {% set source = namespace(text='from settings or defaults') %}
    {% if choice.tuning_number %}
        {% set query %}
            select
                frauds, labelled_transactions,
                {{ btests.as_text('cast(first_occurred_at as date)') }} as first_day,
                {{ btests.as_text('cast(last_occurred_at as date)') }} as last_day
            from {{ tunings }}
            where tuning_number = {{ choice.tuning_number }}
            limit 1
        {% endset %}
        {% set tuning = btests.query_rows(query)[0] %}
        {% set source.text = 'from settings or tuning ' ~ choice.tuning_number
            ~ ', which saw ' ~ btests.counted(tuning.frauds, 'fraud')
            ~ ' in ' ~ btests.counted(tuning.labelled_transactions, 'labelled transaction')
            ~ ' of ' ~ tuning.first_day ~ ' to ' ~ tuning.last_day %}
    {% endif %}
    {% do btests.inform('card patterns use event block ' ~ choice.event_block ~ ', ' ~ choice.levels
        ~ ' levels and threshold ' ~ choice.threshold ~ ', ' ~ source.text ~ '.') %}
    {{ return('') }}
{% endmacro %}
