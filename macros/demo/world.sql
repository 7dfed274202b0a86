{# The fixed facts of the demo lender's world. #}

{% macro demo_regions() %}
    {{ return(['Central', 'Riverside', 'South', 'North', 'Lakes', 'Highlands', 'Coast', 'Steppe']) }}
{% endmacro %}


{# Each goods group's typical price and how its buyers differ. `age` is in standard deviations. #}
{% macro demo_products() %}
    {{ return([
        {'name': 'phones', 'price': 450, 'age': -0.6, 'women': 0.45},
        {'name': 'appliances', 'price': 650, 'age': 0.3, 'women': 0.55},
        {'name': 'computers', 'price': 800, 'age': -0.3, 'women': 0.35},
        {'name': 'furniture', 'price': 1100, 'age': 0.4, 'women': 0.6},
        {'name': 'cosmetics', 'price': 700, 'age': 0.5, 'women': 0.9},
    ]) }}
{% endmacro %}


{# What a fraudster can make up. A passport's year covers its series too, and so does its region. #}
{% macro demo_fields() %}
    {{ return([
        'employer_branch', 'income', 'work_experience_years', 'job_position', 'addresses_match',
        'passport_issue_year', 'age', 'credit_score', 'passport_region', 'gender',
    ]) }}
{% endmacro %}


{# Side effects of fraud, each with its rate among an average honest partner's applications. #}
{% macro demo_signals() %}
    {{ return({
        'bureau_flag': 0.02,
        'repeat_applicants': 0.06,
        'shared_phones': 0.01,
        'young_sim': 0.05,
        'distant_clients': 0.04,
        'quick_utilisation': 0.1,
    }) }}
{% endmacro %}


{# The chance that an application shows a signal. Needs the partner's columns and `is_invented`. #}
{% macro demo_signal_rate(signal) %}
    {{ return(
        'case when is_invented and shows_' ~ signal
        ~ ' then ' ~ btests.demo_uniform('partner', signal ~ ' in fraud', 0.2, 0.7)
        ~ ' else ' ~ signal ~ '_rate end'
    ) }}
{% endmacro %}


{# The date of a day number. The history starts in the years of the paper's case. #}
{% macro demo_date(day_number) %}{{ return(btests.add_days("cast('2013-01-01' as date)", day_number)) }}{% endmacro %}


{# The item of a list, or one attribute of it, at a position counted from 0. #}
{% macro demo_item(position, items, attribute=none) -%}
    case {{ position }}
    {%- for item in (items | map(attribute=attribute) if attribute else items) %}
        when {{ loop.index0 }} then {{ "'" ~ item ~ "'" if item is string else item }}
    {%- endfor %}
    end
{%- endmacro %}
