{# The settings in force: the user's vars over the defaults, checked, and keyed without the `btests_` prefix. #}
{% macro settings() %}
    {% set memo = btests.memo() %}
    {% if not execute and btests.is_dbt_1() %}{% do btests.prepare_node() %}{% endif %}
    {% if 'settings' not in memo %}
        {% set definitions = btests.setting_definitions() %}
        {% set given = btests.demo_settings() if btests.is_demo() else {} %}
        {% do given.update(btests.given_vars()) %}
        {% do btests.check_keys(none, given, definitions, prefix='btests_') %}

        {% set settings = {} %}
        {% for name, definition in definitions.items() %}
            {% set value = given.get(name) %}
            {# Jinja in a var arrives as text. A relation's is left for the model that reads it. #}
            {% if value is string and '{{' in value and not definition.kind.startswith('relation') %}
                {% set value = render(value) %}
                {% set value = (value or none) if definition.kind == 'text' else fromyaml(value) %}
            {% endif %}
            {% do settings.update({name: btests.checked_value('btests_' ~ name, value, definition)}) %}
        {% endfor %}

        {% do settings.update({'predictors': btests.checked_predictors(settings)}) %}
        {% do settings.update({'min_target': btests.checked_min_target(settings)}) %}
        {% set train, test = settings.train, settings.test %}
        {% if train and test and test[0] <= train[1] %}
            {% set shared = btests.day_count([train[0], test[0]] | max, [train[1], test[1]] | min) %}
            {% do btests.fail('btests_train (' ~ train | join(' to ') ~ ') and btests_test (' ~ test | join(' to ')
                ~ ') ' ~ ('overlap by ' ~ btests.counted(shared, 'day') if shared > 0 else 'are in the wrong order')
                ~ '. Start btests_test on ' ~ btests.day_after(train[1]) ~ ' or later.') %}
        {% endif %}
        {% do btests.check_passthrough_columns(settings.passthrough_columns if settings.applications else []) %}
        {% for name in definitions if definitions[name].kind == 'relation' and settings[name] %}
            {# dbt 2 only warns of `require-dbt-version`. Its Jinja differs, so a build can pass and raise no alert. #}
            {% if execute and not btests.is_dbt_1() %}
                {% do btests.fail('dbt ' ~ dbt_version ~ ' can parse this package, but would build wrong results. '
                    ~ 'Build it with dbt-core 1.11 or 1.12, and give this command `--exclude package:btests`.') %}
            {% endif %}
            {% do btests.demand_dialect() %}
        {% endfor %}
        {% do memo.update({'settings': settings}) %}
    {% endif %}
    {{ return(memo.settings) }}
{% endmacro %}


{# Every node asks for the settings while dbt parses it, so what each must do once is done here. #}
{% macro prepare_node() %}
    {% set memo = btests.memo() %}
    {% if memo.get('prepared_node') == model.unique_id %}{{ return('') }}{% endif %}
    {% do memo.update({'prepared_node': model.unique_id}) %}
    {% do btests.overrule_root_configs() %}
    {# Partial parsing reads a file again only if that file itself called an env_var that has changed. #}
    {% for name, value in btests.given_vars().items() if value is string and 'env_var' in value %}
        {% if not btests.setting_definitions().get(name, {'kind': ''}).kind.startswith('relation') %}
            {% do render(value) %}
        {% endif %}
    {% endfor %}
{% endmacro %}


{#
    The `btests_` vars as the user wrote them. var() cannot list keys, which finding a misspelt one needs,
    and hides vars scoped to the package from macros that the user's own models call.
#}
{% macro given_vars() %}
    {% set given = {} %}
    {% if not btests.is_dbt_1() %}
        {# So a misspelt name goes unnoticed. #}
        {% for name in btests.setting_definitions() %}
            {% do given.update({name: var('btests_' ~ name)}) if var('btests_' ~ name, none) is not none %}
        {% endfor %}
        {{ return(given) }}
    {% endif %}
    {% set project_vars = adapter.config.vars.to_dict() %}
    {% for scope in [project_vars, project_vars.get(project_name), project_vars.get('btests'),
        adapter.config.cli_vars] %}
        {% for key, value in (scope if scope is mapping else {}).items() %}
            {% if key is string and key.startswith('btests_') and key != project_name %}
                {% do given.update({key[7:]: value}) %}
            {% endif %}
        {% endfor %}
    {% endfor %}
    {{ return(given) }}
{% endmacro %}


{# Whether an input, such as 'applications', is set. A part whose input is not set builds nothing. #}
{% macro has_input(name) %}
    {{ return(btests.settings()[name] is not none) }}
{% endmacro %}


{# The demo runs only in this project itself, and only until the user names data of their own. #}
{% macro is_demo() %}
    {% if project_name != 'btests' %}{{ return(false) }}{% endif %}
    {% set given = btests.given_vars() %}
    {% for name, definition in btests.setting_definitions().items() %}
        {% if definition.kind == 'relation' and given.get(name) is not none %}{{ return(false) }}{% endif %}
    {% endfor %}
    {{ return(true) }}
{% endmacro %}


{# The settings that a run stores. Those marked `frozen` decide its alerts; the last two are for the record. #}
{% macro settings_to_store() %}
    {% set settings, stored = btests.settings(), {} %}
    {% for name, definition in btests.setting_definitions().items() %}
        {% if definition.frozen or name in ('saving_horizon_days', 'investigation_cost') %}
            {% do stored.update({name: settings[name]}) %}
        {% endif %}
    {% endfor %}
    {{ return(stored) }}
{% endmacro %}


{# The names of the frozen settings that now differ from a stored run's. #}
{% macro changed_settings(stored) %}
    {% set settings, changed = btests.settings(), [] %}
    {% for name, definition in btests.setting_definitions().items() %}
        {% if definition.frozen and stored.get(name, definition.get('default')) != settings[name] %}
            {% do changed.append('btests_predictors or btests_grid' if name == 'predictors' else 'btests_' ~ name) %}
        {% endif %}
    {% endfor %}
    {{ return(changed) }}
{% endmacro %}
