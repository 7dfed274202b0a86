{# btests_dip, checked and merged over the values of Bhargava, Zhong and Lu, "Fraud Formalization and Detection". #}
{% macro checked_dip(given) %}
    {% set fraction = {'kind': 'number', 'min': 0.000001, 'below': 1} %}
    {% set dip = btests.checked_options('btests_dip', given, {
        'construction_factor': dict(fraction, default=0.05),
        'destruction_factor': dict(fraction, default=0.1),
        'destruction_penalty': dict(fraction, default=0.9),
        'construction_penalty': dict(fraction, default=0.1),
        'supervision_growth': {'kind': 'number', 'min': 1, 'max': 1000, 'default': 2},
        'supervision_period': {'kind': 'whole', 'min': 1, 'max': 1000000, 'default': 10},
        'foul_threshold': {'kind': 'number', 'min': 0, 'below': 1, 'default': 0.18},
        'initial_trust': {'kind': 'number', 'min': 0, 'max': 1, 'default': 0.5},
    }) %}
    {% if dip.construction_factor >= dip.destruction_factor %}
        {% do btests.refuse('btests_dip.construction_factor', dip.construction_factor,
            'below destruction_factor, which is ' ~ dip.destruction_factor
            ~ ': trust is harder to gain than to lose') %}
    {% endif %}
    {{ return(dip) }}
{% endmacro %}


{# One turn of the deceiving-intention predictor's loop, as a state for btests.scan. #}
{% macro dip_state(parameters) %}
    {% set dip = {} %}
    {% for name, value in parameters.items() %}
        {% do dip.update({name: btests.as_double("'" ~ value ~ "'")}) %}
    {% endfor %}

    {% set is_foul = 'item.rating <= ' ~ dip.foul_threshold %}
    {% set construction = 'case when ' ~ is_foul ~ ' then ' ~ dip.construction_penalty
        ~ ' * so_far.construction_factor else so_far.construction_factor end' %}
    {% set destruction = 'case when ' ~ is_foul ~ ' then so_far.destruction_factor + ' ~ dip.destruction_penalty
        ~ ' * (1 - so_far.destruction_factor) else so_far.destruction_factor end' %}
    {% set weight = 'case when item.rating <= so_far.trust then ' ~ destruction ~ ' else ' ~ construction ~ ' end' %}
    {% set when_released = 'case when not (' ~ is_foul ~ ') and so_far.supervision_left <= 1 then ' %}

    {# Hundreds of fouls would take these numbers out of a float's range, which Postgres treats as an error. #}
    {% set floor, ceiling = btests.as_double("'1e-100'"), btests.as_double("'1e15'") %}
    {% set next = {
        'trust': 'greatest(so_far.trust * (1 - ' ~ weight ~ ') + item.rating * ' ~ weight ~ ', ' ~ floor ~ ')',
        'construction_factor': when_released ~ dip.construction_factor
            ~ ' else greatest(' ~ construction ~ ', ' ~ floor ~ ') end',
        'destruction_factor': when_released ~ dip.destruction_factor ~ ' else ' ~ destruction ~ ' end',
        'supervision_period': 'case when ' ~ is_foul ~ ' then least(' ~ dip.supervision_growth
            ~ ' * so_far.supervision_period, ' ~ ceiling ~ ') else so_far.supervision_period end',
        'supervision_left': 'case when ' ~ is_foul ~ ' then so_far.supervision_left + so_far.supervision_period'
            ~ ' else greatest(so_far.supervision_left - 1, 0) end',
    } %}

    {% set initial, state = dict(parameters, trust=parameters.initial_trust, supervision_left=0), {} %}
    {% for name, sql in next.items() %}
        {% do state.update({name: {'kind': 'double', 'initial': initial[name], 'next': sql}}) %}
    {% endfor %}
    {{ return(state) }}
{% endmacro %}
