{# btests_predictors as a list in order of name, each with its preset expanded and its whole grid. #}
{% macro checked_predictors(settings) %}
    {% set shared_grid = btests.checked_grid('btests_grid', settings.grid, btests.default_grid()) %}
    {% if settings.applications is not none and not settings.predictors %}
        {% do btests.fail('btests_predictors is empty. '
            ~ 'Name at least one, such as age: {type: numeric, column: age}.') %}
    {% endif %}

    {% set predictors, names = [], settings.predictors | list %}
    {% for name in settings.predictors if name is not string or not name | trim %}
        {% do btests.refuse('a name in btests_predictors', name, 'text; put it in quotes') %}
    {% endfor %}
    {% for name in settings.predictors | sort(case_sensitive=true) %}
        {% set setting, given = 'btests_predictors.' ~ name, settings.predictors[name] %}
        {% do btests.check_keys(setting, given,
            ['type', 'column', 'sql', 'position', 'known_on', 'preset', 'columns', 'grid', 'reason', 'min_target',
                'where']) %}
        {% set predictor = btests.preset_predictor(setting, given, settings) if 'preset' in given
            else btests.own_predictor(setting, given) %}
        {% if 'reason' in given %}
            {% do predictor.update({'reason': btests.checked_value(setting ~ '.reason', given.reason,
                {'kind': 'text'})}) %}
        {% endif %}
        {% if given.get('min_target') is not none %}
            {% do predictor.update({'min_target': btests.checked_floor(setting ~ '.min_target', given.min_target,
                settings.target)}) %}
        {% endif %}
        {% if given.get('where') %}
            {% do predictor.update({'where': btests.checked_where(name, given.where, names)}) %}
        {% endif %}
        {% do predictor.update({
            'name': name,
            'number': loop.index,
            'grid': btests.predictor_grid(setting, predictor, given.get('grid') or {}, shared_grid),
        }) %}
        {% do predictors.append(predictor) %}
    {% endfor %}
    {% do btests.check_limits(btests.with_subpopulations(predictors)) %}
    {{ return(predictors) }}
{% endmacro %}


{% macro own_predictor(setting, given) %}
    {% set type = btests.checked_value(setting ~ '.type', given.get('type') or '',
        {'kind': 'choice', 'of': ['numeric', 'categorical', 'digit', 'concentration']}) %}
    {% if ('column' in given) == ('sql' in given) %}
        {% do btests.fail(setting ~ ' needs either `column` or `sql`, and not both.') %}
    {% endif %}
    {% for key, owner in [('position', 'digit'), ('known_on', 'concentration'), ('columns', 'preset')]
        if key in given and type != owner %}
        {% do btests.fail(setting ~ ' has `' ~ key ~ '`, which only a ' ~ owner ~ ' predictor takes.') %}
    {% endfor %}

    {% set predictor = {
        'type': type,
        'column': btests.checked_column(setting, given.column if 'column' in given else {'sql': given.sql}),
    } %}
    {% if type == 'digit' %}
        {% do predictor.update({'position': btests.checked_number(
            setting ~ '.position', given.get('position'), {'kind': 'whole', 'min': 1, 'max': 28})}) %}
    {% elif 'known_on' in given %}
        {% do predictor.update({'known_on': btests.checked_column(setting ~ '.known_on', given.known_on)}) %}
    {% endif %}
    {{ return(predictor) }}
{% endmacro %}


{# A predictor's own axes win over its preset's, those over btests_grid, and that over the default. #}
{% macro predictor_grid(setting, predictor, given, shared_grid) %}
    {% set grid = btests.default_grid() %}
    {% do grid.update(shared_grid) %}
    {% if predictor.type == 'concentration' %}
        {% do grid.pop('min_applications') %}
        {% do grid.pop('bin_count') %}
        {% do grid.update({'min_hits': [3, 5, 10]}) %}
        {% do grid.update(predictor.get('grid', {})) %}
        {# Each {name} in the user's SQL is a parameter, and so an axis. #}
        {% for column in [predictor.get('column'), predictor.get('known_on')] if column is mapping %}
            {% for parameter in modules.re.findall('[{]([A-Za-z_][A-Za-z0-9_]*)[}]', column.sql) %}
                {% if parameter not in given or parameter in btests.axis_definitions() %}
                    {% do btests.fail(setting ~ ' uses {' ~ parameter
                        ~ '}. A parameter needs a name of its own and a list of values under `grid`.') %}
                {% endif %}
                {% do grid.update({parameter: []}) %}
            {% endfor %}
        {% endfor %}
    {% endif %}
    {% do grid.update(btests.checked_grid(setting ~ '.grid', given, grid)) %}
    {{ return(grid) }}
{% endmacro %}


{# Each axis as an ascending list without repeats. #}
{% macro checked_grid(setting, given, valid) %}
    {% do btests.check_keys(setting, given, valid) %}
    {% set grid = {} %}
    {% for axis, listed in given.items() %}
        {% set name, values = setting ~ '.' ~ axis, [] %}
        {% set listed = btests.range_values(name, listed) if listed is mapping else btests.as_list(listed) %}
        {% if not listed %}{% do btests.refuse(name, listed, 'a list of at least one value') %}{% endif %}
        {% set definition = btests.axis_definitions().get(axis)
            or {'kind': 'text' if listed[0] is string else 'number'} %}
        {% for value in listed %}
            {% do values.append(btests.checked_value(
                'a value of ' ~ name, '' if value is none else value, definition)) %}
        {% endfor %}
        {% do grid.update({axis: values | unique(case_sensitive=true) | sort(case_sensitive=true)}) %}
    {% endfor %}
    {{ return(grid) }}
{% endmacro %}


{# {from: 0.05, to: 0.9, step: 0.01} as a list, of the decimals that one would write: 0.06, not 0.0600000001. #}
{% macro range_values(name, given) %}
    {% do btests.check_keys(name, given, ['from', 'to', 'step']) %}
    {% set first = btests.checked_number(name ~ '.from', given.get('from'), {'kind': 'number'}) %}
    {% set last = btests.checked_number(name ~ '.to', given.get('to'), {'kind': 'number', 'min': first}) %}
    {% set step = btests.checked_number(name ~ '.step', given.get('step', 1), {'kind': 'number', 'min': 1e-9}) %}
    {% set count, most = ((last - first) / step) | round | int + 1, btests.limits().range_values %}
    {% if count > most %}
        {% do btests.fail('{} asks for {:,} values, and the limit is {:,}. Take a longer step.'.format(
            name, count, most)) %}
    {% endif %}

    {% set values = [] %}
    {% for number in range(count) %}
        {% do values.append('{:.15g}'.format((first + number * step) | round(12)) | float) %}
    {% endfor %}
    {% if values[-1] != last %}
        {% do btests.fail(name ~ ' does not get from ' ~ first ~ ' to ' ~ last ~ ' in whole steps of ' ~ step
            ~ '. Change `to` or `step`.') %}
    {% endif %}
    {{ return(values) }}
{% endmacro %}


{# The driver holds at once a searched predictor's rules of one loss period, or of one period and variant. #}
{% macro check_limits(predictors) %}
    {% set size = namespace(rules=0, of_loss_period=0, of_period=0, flag_variants=0, levels=0) %}
    {% for predictor in predictors %}
        {% set grid, rules = predictor.grid, btests.product_size(predictor.grid, predictor.grid) %}
        {% set size.rules = size.rules + rules %}
        {% set size.of_loss_period = [size.of_loss_period, rules // grid.loss_period_days | length] | max %}
        {% set size.of_period = [
            size.of_period,
            btests.supports(predictor) | length * btests.product_size(grid, ['threshold', 'loss_period_days']),
        ] | max %}
        {% if predictor.type == 'concentration' %}
            {% set size.flag_variants = size.flag_variants
                + btests.product_size(predictor.grid, btests.parameter_names(predictor)) %}
        {% else %}
            {% set size.levels = [size.levels, btests.level_layout(predictor).missing_level] | max %}
        {% endif %}
    {% endfor %}
    {% for limit, count, what in [
        ('predictors', predictors | length, 'predictors and sub-populations'),
        ('rules', size.rules, 'rules'),
        ('rules_at_once', size.of_loss_period, 'rules of one predictor for each loss period'),
        ('rules_at_once', size.of_period, 'combinations of minimum, threshold and loss period for one predictor'),
        ('flag_variants', size.flag_variants, 'combinations of flag parameters'),
        ('levels', size.levels, 'different cuts of one predictor'),
    ] if count > btests.limits()[limit] %}
        {% do btests.fail('btests_predictors and btests_grid ask for {:,} {}, and the limit is {:,}. '.format(
            count, what, btests.limits()[limit]) ~ 'List fewer values.') %}
    {% endfor %}
{% endmacro %}


{% macro b_tests(predictors) %}
    {{ return(predictors | rejectattr('type', 'equalto', 'concentration') | list) }}
{% endmacro %}


{% macro concentrations(predictors) %}
    {{ return(predictors | selectattr('type', 'equalto', 'concentration') | list) }}
{% endmacro %}
