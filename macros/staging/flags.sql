{# The typed fields that a predictor has, by the names of its inputs. #}
{% macro flag_inputs(predictor, fields) %}
    {% set prefix, inputs = 'input_' ~ predictor.number ~ '_', {} %}
    {% for field in fields if field.name.startswith(prefix) and field.is_present %}
        {% do inputs.update({field.name[prefix | length:]: field.name}) %}
    {% endfor %}
    {{ return(inputs) }}
{% endmacro %}


{# SQL for the days from an application until one variant of a flag is known; null if it is not flagged. #}
{% macro flag_delay(predictor, variant, fields) %}
    {% set inputs = btests.flag_inputs(predictor, fields) %}
    {% if 'preset' in predictor %}
        {% set flag = btests[predictor.preset ~ '_flag'](predictor, inputs, variant.parameters) %}
    {% else %}
        {% set flag = {
            'condition': inputs['column_' ~ variant.variant] ~ ' = 1',
            'known_on': inputs.get('known_on_' ~ variant.variant),
        } %}
    {% endif %}
    {% set delay = btests.as_integer(btests.days_between('applied_on', flag.known_on)) if flag.known_on else 0 %}
    {{ return('case when ' ~ flag.condition ~ ' then ' ~ delay ~ ' end') }}
{% endmacro %}


{% macro preset_input(predictor, inputs, name) %}
    {% if name not in inputs %}
        {% do btests.fail('the grid of btests_predictors.' ~ predictor.name ~ " needs the column '" ~ name
            ~ "'. Name it under `columns`, if the preset takes it, or shorten the grid.") %}
    {% endif %}
    {{ return(inputs[name]) }}
{% endmacro %}


{% macro young_sim_flag(predictor, inputs, parameters) %}
    {{ return({'condition': inputs.sim_age_days ~ ' <= ' ~ parameters.max_age_days}) }}
{% endmacro %}


{# By the haversine distance, on a sphere of the Earth's mean radius. #}
{% macro distant_clients_flag(predictor, inputs, parameters) %}
    {% set latitude = btests.preset_input(predictor, inputs, parameters.address ~ '_latitude') %}
    {% set longitude = btests.preset_input(predictor, inputs, parameters.address ~ '_longitude') %}
    {% set radian = '1.7453292519943295e-2' %}
    {% set haversine -%}
        power(sin(({{ latitude }} - {{ inputs.office_latitude }}) * {{ radian }} / 2), 2)
        + cos({{ inputs.office_latitude }} * {{ radian }}) * cos({{ latitude }} * {{ radian }})
        * power(sin(({{ longitude }} - {{ inputs.office_longitude }}) * {{ radian }} / 2), 2)
    {%- endset %}
    {# Rounding can put opposite points a hair above 1; least() would turn a null into 1. #}
    {% set km = '2 * 6371.0088 * asin(sqrt((' ~ haversine ~ ') * 9.99999999999999e-1))' %}
    {{ return({'condition': km ~ ' >= ' ~ parameters.min_km}) }}
{% endmacro %}


{% macro quick_utilisation_flag(predictor, inputs, parameters) %}
    {% set spent = btests.preset_input(predictor, inputs, 'spent_by_day_' ~ parameters.within_days) %}
    {{ return({
        'condition': btests.rounded_share(spent ~ ' / nullif(' ~ inputs.card_limit ~ ', 0)')
            ~ ' >= ' ~ parameters.limit_share,
        'known_on': btests.add_days(inputs.card_activated_on, parameters.within_days),
    }) }}
{% endmacro %}


{% macro bureau_hits_flag(predictor, inputs, parameters) %}
    {{ return({'condition': '(' ~ btests.identity_rules(predictor, inputs).values() | join(') or (') ~ ')'}) }}
{% endmacro %}


{# The outside system's flag and each identity rule whose columns are there. None looks past the application's day. #}
{% macro identity_rules(predictor, inputs) %}
    {% set applicant, rules = inputs.get('applicant_id'), {} %}
    {% if inputs.bureau_flag %}{% do rules.update({'outside flag': inputs.bureau_flag ~ ' = 1'}) %}{% endif %}
    {% if applicant %}
        {% set changes, is_known = [], applicant ~ ' is not null and ' %}
        {% do rules.update({'burst': is_known ~ 'count(*) ' ~ btests.over_recent_days(applicant, 6) ~ ' >= 3'}) %}
        {% for name, column in inputs.items() if name.startswith('personal_data') %}
            {% do changes.append(btests.varies_recently(column, applicant)) %}
        {% endfor %}
        {% do rules.update({'changing data': is_known ~ '(' ~ changes | join(' or ') ~ ')'}) if changes %}
        {% if inputs.loan_type and inputs.is_declined %}
            {% set earlier = btests.over_recent_days(applicant, btests.identity_rule_days(), until='1 preceding') %}
            {% do rules.update({'POS after a refusal': is_known ~ inputs.loan_type ~ " = 'pos' and max(case when "
                ~ inputs.loan_type ~ " = 'cash' then " ~ inputs.is_declined ~ ' end) ' ~ earlier ~ ' = 1'}) %}
        {% endif %}
        {% if inputs.phone %}
            {% do rules.update({'shared phone':
                inputs.phone ~ ' is not null and ' ~ btests.varies_recently(applicant, inputs.phone)}) %}
        {% endif %}
    {% endif %}
    {% if not rules %}
        {% do btests.fail('btests_predictors.' ~ predictor.name
            ~ ' needs a bureau_flag or an applicant_id column. Name one under `columns`.') %}
    {% endif %}
    {{ return(rules) }}
{% endmacro %}


{# The longest that an identity rule looks back. #}
{% macro identity_rule_days() %}{{ return(30) }}{% endmacro %}


{# A phone or an applicant that more partners have is a placeholder. #}
{% macro most_sharers() %}{{ return(10) }}{% endmacro %}


{% macro over_recent_days(key, days, until='current row') %}
    {% do btests.demand_range_frames('the identity rules of bureau_hits',
        'Work them out upstream into its bureau_flag, and set its applicant_id to null under `columns`.') %}
    {{ return('over (partition by ' ~ key ~ ' order by ' ~ btests.days_between(btests.date('2000-01-01'), 'applied_on')
        ~ ' range between ' ~ days ~ ' preceding and ' ~ until ~ ')') }}
{% endmacro %}


{# Whether a column took two values among the applications that share a key, on this day or in the look-back. #}
{% macro varies_recently(column, key) %}
    {% set recent = btests.over_recent_days(key, btests.identity_rule_days()) %}
    {{ return('min(' ~ column ~ ') ' ~ recent ~ ' < max(' ~ column ~ ') ' ~ recent) }}
{% endmacro %}
